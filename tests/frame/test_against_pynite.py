import pytest

pytest.importorskip("Pynite")

from tests.frame.peer import TwinFrames

CASE = "Combo 1"
NODAL = {"UX": "DX", "UY": "DY", "UZ": "DZ", "URX": "RX", "URY": "RY", "URZ": "RZ"}
REACTIONS = {"PX": "RxnFX", "PY": "RxnFY", "PZ": "RxnFZ", "MX": "RxnMX", "MY": "RxnMY", "MZ": "RxnMZ"}
# PyNite has its own signs of section forces. Ours are fixed by the closed forms.
ALONG_BEAMS = {
    "N": lambda member, x: -member.axial(x),
    "VY": lambda member, x: -member.shear("Fz", x),
    "VZ": lambda member, x: member.shear("Fy", x),
    "MT": lambda member, x: -member.torque(x),
    "MY": lambda member, x: -member.moment("Mz", x),
    "MZ": lambda member, x: -member.moment("My", x),
    "UY": lambda member, x: member.deflection("dz", x),
    "UZ": lambda member, x: -member.deflection("dy", x),
}


@pytest.mark.parametrize("spatial", [False, True], ids=["2D", "3D"])
@pytest.mark.parametrize("seed", range(3))
def test_a_random_frame_agrees_with_pynite(solve, seed, spatial):
    twins = TwinFrames(seed, spatial=spatial)
    solved = solve("\n".join(twins.mesh), "\n".join(twins.loads), aqua="\n".join(twins.aqua))

    def agree(ours, theirs, item):
        assert ours == pytest.approx(theirs, abs=1e-9 * max(map(abs, theirs)) + 1e-10), item

    numbers = list(twins.nodes.values())
    for item, name in (NODAL | REACTIONS).items():
        theirs = [getattr(twins.peer.nodes[str(number)], name)[CASE] for number in numbers]
        agree([solved.node(number)[item] for number in numbers], theirs, item)

    rows = [(twins.peer.members[f"B{n}"], row) for n in twins.beams for row in solved.rows("BEAM_FOR", n)]
    for item, value in ALONG_BEAMS.items():
        theirs = [value(member, min(row["X"], member.L())) for member, row in rows]
        agree([row[item] for _, row in rows], theirs, item)

    members = [twins.peer.members[f"T{number}"] for number in twins.trusses]
    theirs = [-member.axial(member.L() / 2) for member in members]
    agree([solved.rows("TRUS_RES", number)[0]["N"] for number in twins.trusses], theirs, "N of trusses")

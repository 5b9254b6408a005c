from tests.support import standard_normals

BOWL = standard_normals(5, "3.5-#u1+#u2**2+#u3**2+#u4**2+#u5**2")


def doubted(outcome):
    return [a["record"] for a in outcome.analyses if "contradiction" in [d["code"] for d in a["diagnostics"]]]


def test_the_result_that_assumes_more_is_doubted(run):
    outcome = run(BOWL + "FORM\nSUBS NSPL 4000")
    assert doubted(outcome) == ["FORM"]
    assert (outcome.status, outcome.analyses[0]["status"]) == (0, "warning")


def test_results_that_agree_draw_no_warning(run):
    assert doubted(run(standard_normals(2, "3-#u1") + "FORM\nSUBS\nMC NSPL 20000\nMC NSPL 100")) == []


def test_results_for_different_problems_are_not_compared(run):
    assert doubted(run(standard_normals(2, "3-#u1") + "FORM\nEND\nFUNC g '=1-#u1'\nMC NSPL 2000")) == []

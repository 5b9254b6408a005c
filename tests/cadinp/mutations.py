"""Damages a deck that uses most of the language."""

import re
from pathlib import Path

from rely.cadinp.expansion import block_lines
from rely.deck.options import Options
from rely.deck.planning.planner import plan_deck
from rely.diagnostics import InputError

DECK = """#DEFINE n=2
#DEFINE loads
VAR NAME TYPE=NORM P1 P2=1[-]
'q#i' - 3+#i
#ENDDEF
+PROG AQB
STO#w 1[m],2 ; @KEY N_DISP 1 ; LET#u @(1,UY+1)
END
PROG TEMPLATE
LET#xs (0 4 2) ; LET#ys 1,2,4 ; LET#t 'abcdefghij' ; LET#t(1) 'x' ; LET#5 6,8
STO#c 'TAB(xs,ys,ys)' ; STO#xs ; STO#ys #ys(0:2) ; LET#v VAL('1,2') ; RCL#xs(1) ; DEL#v*
STO#f '=FUN(z,IIF(#z>1,#z,SIN(RAD,#z)))'
IF #t=='a' ; PRT#t ; ELSEIF ##5 ; PRT#xs ; ELSE ; DBG#1 ; ENDIF
TXB #(xs(1)*2,8.3) #t(2:3) #w
<TEXT,FILE=+out.txt>
#c(1) #f(2)
</TEXT>
END
PROG RELY
HEAD Test $(n)
#IF $(n)>1
LOOP#i $(n)
#INCLUDE loads
ENDLOOP #i<5
#ENDIF
VAR (r1 r2 1) LOGN MOME P1 (9 1) P2 1,2 $$
  TXT 'a''b'
VAR s1 NORM P2 1
++ ==
CORR q0 q1 0.3
FUNC g '=MIN(#r1 - #c(#q0/9)*#f(#q1), 2(#r2-#xs(0.5))**2, 7MOD2)'
FORM ; MC NSPL 1e3
END
"""
_PIECES = re.findall(r"[A-Za-z_]+|[0-9.]+|\s+|.", DECK)
_ODD = [
    *"\t\r\0\u00a0\u2212\u2019ß²İ٣",
    "1e999",
    "1e300",
    "-1",
    "0",
    "1e-320",
    "[",
    "]",
    "[kN]",
    "$(",
    "==",
    "''",
    "(:)",
]
_ODD += [
    "\nEND\n",
    "\nLOOP\n",
    "#0",
    "##",
    "KWL(1)",
    "LIT(@x)",
    "RANDOM(0)",
    "RAD",
    "DEF(xs)",
    "9" * 400,
    " - ",
    "#(",
]


def mutated_deck(random):
    pieces = list(_PIECES)
    for _ in range(random.randint(1, 5)):
        at = random.randrange(len(pieces))
        new = random.choices(_ODD if random.random() < 0.4 else _PIECES, k=random.randint(0, 2))
        pieces[at : at + random.randint(0, 2)] = new
    return "".join(pieces)


def survives(text):
    """Any exception but an InputError passes through."""

    def expand(module, block):
        return block and list(block_lines(block))

    try:
        plan = plan_deck(Path("nowhere", "deck.dat"), Options(), text, listener=expand, checking=True)
    except InputError as failure:
        return any(diagnostic.severity == "error" for diagnostic in failure.diagnostics)
    return bool(plan.steps) or any(diagnostic.code == "no-analysis" for diagnostic in plan.context.findings)

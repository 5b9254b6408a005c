"""The language's own words, as `rely help` explains them."""

from rely.cadinp.expressions.operations import EXTENSIONS

_TOPICS = {
    "PROG": "PROG name, or +PROG name, starts a module; -PROG name switches it off.",
    "END ENDE": "Ends an input block. A later block keeps or replaces the definitions of the earlier ones.",
    "HEAD KOPF": "HEAD text gives a title. #name in it is replaced by its value.",
    "TXB TXA TXE TEXT": "TXB text is printed before the results and TXE text after them; #(x,8.3) formats a\n"
    "value. <TEXT> ... </TEXT> holds several lines, and <TEXT,FILE=name> writes them to a file.",
    "LET STO": "LET#name value sets a variable for this PROG; STO#name also keeps it for later ones and\n"
    "later runs. A list such as 1,2,3 makes an array, #name(0) being its first element.",
    "DEL RCL PRT": "DEL#name removes a stored variable, RCL#name recalls it, and PRT#name prints it.",
    "LOOP ENDLOOP": "LOOP#i #n ... ENDLOOP runs for i = 0 to n-1. LOOP#i a runs once for each element of\n"
    "the array a. ENDLOOP condition goes on while the condition is above 0.",
    "IF ELSEIF ELSE ENDIF": "IF condition ... ELSEIF condition ... ELSE ... ENDIF. True means above 0.",
    "DEFINE INCLUDE UNDEF ENDDEF": "#DEFINE name=text sets the text that $(name) pastes.\n"
    "#DEFINE name ... #ENDDEF makes a block; #INCLUDE inserts a block or a file.\n"
    "#IF, #ELSE and #ENDIF choose lines.",
    "FUN TAB": "LET#f '=FUN(x,#x**2)' defines the function #f(...). LET#c 'TAB(xs,ys)' makes #c(...)\n"
    "interpolate in two arrays.",
    "EXPR FUNCTIONS": "Operators: + - * / ** ^ == <> < <= > >= & | DIV MOD; no operator multiplies.\n"
    "Functions: SQR (the square root), LOG (natural), LGT, EXP, ABS, MIN, MAX, DIV, MOD, IIF, RANDOM,\n"
    "SIN, COS, TAN, ASIN, ACOS, ATN, ARC. Angles are degrees, unless you write SIN(RAD,x).\n"
    f"Extensions: {', '.join(EXTENSIONS)}.",
}
KEYWORDS = {word: text for words, text in _TOPICS.items() for word in words.split()}

"""The commands of the formatting language that the editor offers, each as an example."""

from isis.tui.kit import N_

COMMANDS = (
    ("v24", N_("Field 24.")),
    ("v26^a", N_("One subfield.")),
    ("v24*2.10", N_("Ten characters, after the first two.")),
    ("v24(2,4)", N_("Indent the first line by 2, the others by 4.")),
    ("mfn(4)", N_("The record's number, in four digits.")),
    ("'Text'", N_("Text that is always shown.")),
    ('"Title: "v24', N_("Text that is shown if the field is there.")),
    ("v70+|; |", N_("Text between the occurrences of a field.")),
    ("(v70/)", N_("Each occurrence on a line of its own.")),
    ("/", N_("A new line, unless one has just begun.")),
    ("#", N_("A new line in any case; /# leaves a blank one.")),
    ("x3", N_("Three blanks.")),
    ("c20", N_("Go to column 20.")),
    ("mhl,", N_("Subfield marks become punctuation.")),
    ("mdl,", N_("The same, with a full stop after each field.")),
    ("mpl,", N_("Fields exactly as they are stored.")),
    ("mhu,", N_("In capitals.")),
    ("if p(v24) then v24 fi", N_("Only if the field is present.")),
    ("if v24 : 'a' then v24 fi", N_("Only if the field contains a text.")),
    ("f(val(v40)+1,1,0)", N_("Calculate, and show the number.")),
    ("ref(l(v10),v24)", N_("A field of the record that a term leads to.")),
)

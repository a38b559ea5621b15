# Each optimisation of 13.4.1 shows in the listing.

# A set of one character is that character, and a run is one TCT.
! rx_list "\[X\]\*"
| Length 0 or more.
...
~ \btct\b
...
~ TCT table, stops at \\000-W Y-\\777$

# Dots and their repetition are one clump.
! rx_list "\.\.\.\.\.\<:6\>"
| Length 4 to 10.
...
~ " \\\.\\\.\\\.\\\.\\\.\\<:6\\>$
...

# Ordinary characters are one comparison, whether typed or escaped.
! rx_list "ab\143\sd"
| Length 5, holds "abc d".
...
~ \bcmpc\b
~ desc9a  pr3\|.*,5$
...

# Equal sets share a table.
! rx_list "\^\[ab\]-\[ba\]"
| Length 3, anchored at the start, holds "-".
...
~ \btra +0,x0$
~ TCT table, stops at \\000-` c-\\777$

# The search scans for the initial string that the alternatives share.
! rx_list "define\|declare"
| Length 6 to 7.
~ aci +"defi"
...
~ \bscd\b
~ desc9a  pr3\|0,al
~ desc9a  0,2$
...

# Lengths, and backscanning.
! rx_list "AB\.\.\*CD"
| Length 5 or more, holds "CD".
...
~ \bscdr\b
...

# Anchors reach the root.
! rx_list "\^ABCDE\|\^VWXYZ"
| Length 5, anchored at the start.
...
! rx_list "a\$\|bc\$"
| Length 1 to 2, anchored at the end.
...

# Line mode has code of its own.
! rx_list "\.\*" -line_mode
...
~ TCT table, stops at \\012$

! rx_list "a\("
| rx_list: Translation failed. The expression ends in a group, at character 3 of "a\("
! rx_list
| rx_list: Wrong number of arguments. Usage: rx_list REGEXP {-line_mode}

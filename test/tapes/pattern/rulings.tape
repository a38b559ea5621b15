# What the paper leaves open, as docs/pattern.md settles it.

# A whole number too long for arithmetic still compares as a number.
! pipe `literal x|pattern output(("10000000000">9) ("-10000000000"<0) ("0000000000000000000012"+0))|console'
| 1112
! pipe `literal x|pattern output("2147483648"+0)|console'
~ ^pattern: 248E .*"2147483648"
...
! pipe `literal x|pattern output(("-2147483648"%(-1)) " " (-"-2147483648") " " ("- 5"+0) " " 3**21 " " (-1)**(-3))|console'
| -2147483648 -2147483648 -5 1870418611 -1
! pipe `literal x|pattern output(2**(-1))|console'
~ ^pattern: 244E
...

# Any integer but zero is true. A prefix may follow an operator at once.
! pipe `literal x|pattern output((2&3) (^7) (""&&5) 2*-3 a:=-1)|console'
| 101-6-1

# What begins with a digit is one constant.
! pipe `literal x|pattern output(1e3 " " 1.50)|console'
| 1E3 1.50

# A variable keeps its old value for the operands that have read it.
! pipe `literal x|pattern null(v:="old") output(v (v:="new") v (v:=substr(v,2)) v)|console'
| oldnewnewewew
! pipe `literal x|pattern null(("k" 1):="old") output(value("k" 1) (("k" 1):="new") value("k1"))|console'
| oldnewnew
! pipe `literal 3|literal 2|literal 1|pattern tof(a:="left"; b:="right") null(t:=a; a:=b; b:=t) output(a)|console'
| right
| left
| right

# Only matching appends through OUT.
! pipe `literal x|pattern null(out:="a") output("b")|console'
| b

# The null string is found at the cursor.
! pipe `literal ab|pattern arb to("") after("") rem:out|console'
| b

# TOF or EOF is a whole pattern.
! pipe `literal x|pattern eof(output("end"))|console'
| end

# The write after a match goes to the primary stream, and PIPCMD's OUTPUT to the selected one.
! pipe `(end ?) literal x|p:pattern output("a") flush(1) null(pipcmd("output b")) output("c")|console ? p:|> side'
| c
! print side
| a
| b

# CALLPIPE may read the stage's own input, from the present record on.
+ rest.pattern
: rem:out flush null(pipcmd("callpipe *:|count lines|*:"))
! pipe `literal c|literal b|literal a|pattern %include(rest)|console'
| a
| 3

! pipe `literal x|pattern output(cms("no_such_command"))|console'
~ Segment not found
| -3

# Dates and floats.
! pipe `literal x|pattern output(setdate("02/29/0023:59:59") date("C") " " date("J") " " date("W") " " time("C"))|console'
| 60 00060 Tuesday 11:59pm
! pipe `literal x|pattern output(setdate("12/31/4912:00:00") date("S") " " date("D") " " time("C"))|console'
| 20491231 365 12:00pm
! pipe `literal x|pattern output(setdate("02/29/9100:00:00"))|console'
~ ^pattern: 244E Error in call to SETDATE
...
! pipe `literal x|pattern output(c2x(f2c("0.1")) " " c2f(f2c("0.1")) " " c2f(f2c("-1.25e-10")) " " c2f(f2c("1e20")))|console'
| 401999999999999A 0.1 -1.25E-10 1E+20
! pipe `literal x|pattern output(c2f("7FFFFFFFFFFFFFFF"x) " " c2f("0010000000000000"x) " " c2f("8000000000000000"x))|console'
| 7.237005577332262E+75 5.397605346934028E-79 0
! pipe `literal x|pattern output(f2c("1e76"))|console'
~ ^pattern: 244E Error in call to F2C
...

# JUSTIFY widens the gaps on the left first, and cuts before it spreads.
! pipe `literal x|pattern output(justify(" a b c ",8,".") "/" justify("the blue sky",9,"+") "/" justify("a ",3,"."))|console'
| a...b..c/the++blue/a..

# Results past 32 bits, and storage that cannot be read or written.
! pipe `literal x|pattern output(c2d("80000000"x,4) " " x2d("FFFFFFFFFF",10))|console'
| -2147483648 -1
! pipe `literal x|pattern output(c2d("80000000"x))|console'
~ ^pattern: 244E Error in call to C2D
...
! pipe `literal x|pattern output(storage("7FF00000",4))|console'
~ ^pattern: 244E Error in call to STORAGE
...
! pipe `literal x|pattern output(storage(d2x(cursor("A")),1,"y"))|console'
~ ^pattern: 244E Error in call to STORAGE
...

# Messages that the paper does not number, and the place of an error.
! pipe `literal x|pattern flush("none")|console'
| pattern: 102E Stream "none" not defined
| pattern: 260I Doing pattern item 1 near "flush("none")" in record 1
| pipe: Return code 102.
! pipe `literal x|pattern arb len(1-3)|console'
| pattern: 287E Number -2 cannot be negative
| pattern: 260I Doing pattern item 2 near "len(1-3)" in record 1
| pipe: Return code 287.
! pipe "literal x|pattern arb) rem|console"
| pattern: 250E Syntax error in expression: no left parenthesis for this one
| pattern: 192I Scan at position 3; previous data "arb"
| pipe: Return code 250.
! pipe `literal x|pattern arb=3-2|console'
~ ^pattern: 201E Range missing: the maximum is less than the minimum
...
! pipe `literal x|pattern|console'
~ ^pattern: 203E
...
+ slashes.pattern
: arb
:   /x/
! pipe `literal x|pattern %include(slashes)|console'
| pattern: 221E Invalid data "/x/" in expression
| pattern: 278I Scan at position 2 in line 2 of file ">user_dir_dir>Guest.MAC>slashes.pattern"; previous data "  "
| pipe: Return code 221.

# xtrc has the parsed pattern, and each value.
! pipe `literal abc|.xtrc:pattern len(1+1)+:v|console'
| Item 0: group from item 1
| Item 1: LEN, at least 1, sets V
|   The argument is expression 1:
|     number 1
|     number 1
|     add
| Begin input record:
...
| Expression 1 gives 2
...

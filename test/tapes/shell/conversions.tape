# Arguments at the edges of what a parameter holds, and functions of other types.
+ typed.pl1
: typed: procedure;
: dcl small fixed bin (7), wide fixed bin (71), count fixed bin (4) unsigned, tight fixed bin (8) unaligned;
: dcl name char (4), short char (4) varying, flags bit (*), place pointer, pair (2) char (3) varying;
: dcl (text char (*), answer char (*) varying);
: dcl ioa_ entry options (variable);
:      return;
: numbers: entry (small, wide, count, tight);
:      call ioa_ ("^d ^d ^d ^d", small, wide, count, tight);
:      return;
: strings: entry (name, short, flags);
:      call ioa_ ("<^a> <^a> ^b", name || "|", short, flags);
:      return;
: pointing: entry (place);
:      return;
: two: entry (pair);
:      call ioa_ ("^a and ^a", pair (1), pair (2));
:      return;
: twice: entry (text, answer);
:      answer = text || text;
: end typed;
+ negated.pl1
: negated: procedure (n) returns (fixed bin (71));
: dcl n fixed bin (71);
:      return (-n);
: end negated;
+ flipped.pl1
: flipped: procedure (b) returns (bit (*));
: dcl b bit (*);
:      return (^b);
: end flipped;
+ padded.pl1
: padded: procedure (s) returns (char (4));
: dcl s char (*);
:      return (s);
: end padded;
! pl1 (typed negated flipped padded)

! typed$numbers 127 2361183241434822606847 15 255; typed$numbers -128 -0000000000000000000000007 +0 -256
| 127 2361183241434822606847 15 255
| -128 -7 0 -256
! typed$numbers 128 0 0 0
| shell: Conversion failed. typed$numbers: argument 1 does not fit in 7 bits.
! typed$numbers 0 2361183241434822606848 0 0
| shell: Conversion failed. typed$numbers: argument 2 does not fit in 71 bits.
! typed$numbers 0 0 -1 0
| shell: Conversion failed. typed$numbers: argument 3 cannot be negative.
! typed$numbers 0 0 0 -
| shell: Conversion failed. typed$numbers: argument 4 is not a whole number.
! typed$numbers 1 2; string next
| shell: Wrong number of arguments. typed$numbers takes 4.

! typed$strings ab cd 101
| <ab  |> <cd> 101
! typed$strings abcde cd 1
| shell: Conversion failed. typed$strings: argument 1 is longer than 4.
! typed$pointing 0
| shell: Conversion failed. typed$pointing: argument 1 has a type that cannot be typed.

# Values.
! negated 5; string [negated -99999999999999999999] [flipped 1100]; print_args |[padded a] [typed$twice ab]
| -5
| 99999999999999999999 0011
| <a   >
| <abab>

# Lists.
! option dialect 1967
! typed$two (a bcd); print_args () x
| a and bcd
| ()
| <x>
! typed$two (a b c)
| shell: Conversion failed. typed$two: argument 1 must be a list of 2.
! typed$two (a long)
| shell: Conversion failed. typed$two: argument 1 has a member that is longer than 3.
! negated (1)
| shell: Conversion failed. negated: argument 1 cannot be a list.

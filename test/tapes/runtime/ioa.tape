# Every ioa_ control, and what happens when the values do not fit it.
+ formats.pl1
: formats: procedure;
: %include io_entries;
: dcl big fixed bin (71), low fixed bin (35), n fixed bin (21);
: dcl list (3) fixed bin initial (10, 20, 30), grid (2, 2) char (1) initial ("a", "b", "c", "d");
: dcl words (2) char (8) varying initial ("one", "two");
: dcl 1 packed aligned, 2 a fixed bin (5) unal, 2 b fixed bin (9) unsigned unal, 2 p pointer unal;
: dcl short char (6), flexible char (20) varying;
:      call ioa_ ("<^5a><^2a><^5d><^1d>", "ab  ", "abc", -42, 123);
:      call ioa_ ("^o ^w ^o ^4o", 8, 8, -1, 0);
:      low = -34359738367; low = low - 1;
:      big = -2361183241434822606847;
:      call ioa_ ("^d ^d ^d", low, big, 10000000000);
:      call ioa_ ("^b ^.3b ^.4b", "101100111"b, "101100111"b, "10111110"b);
:      call ioa_ ("^p ^p", null (), addcharno (ptr (baseptr (9), 64), 1));
:      call ioa_ ("a^3xb^^^2^c^/d^5te^2tf");
:      call ioa_ ("^s^a^2s^a", "no", "yes", 1, 2, "!");
:      call ioa_ ("<^va><^vd>^vx.", 4, "a", 3, 7, 2);
:      call ioa_ ("^[yes^;no^] ^[yes^;no^] ^[only^].", "1"b, "0"b, "0"b);
:      call ioa_ ("^[a^;b^[1^;2^]^;c^]^[a^;b^]^[a^;b^].", 2, 2, 0, 3);
:      call ioa_ ("^(^d,^)", list);
:      call ioa_ ("^2(^2(^a^) ^)^(<^a>^)^(never ^a^)", grid, words);
:      call ioa_ ("^v(-^)^0(x^)^(once^)", 3, "unused");
:      packed.a = -3; packed.b = 511; packed.p = null ();
:      call ioa_ ("^d ^d ^p", packed.a, packed.b, packed.p);
:      call ioa_ ("^a ^d ^q <^a> ^", 12, "text");
:      call ioa_$nnl ("no "); call ioa_$nnl ("newline^/");
:      call ioa_$rsnnl ("^a^d", short, n, "abcd", 12345);
:      call ioa_$rs ("^d", flexible, low, 7);
:      call ioa_ ("^a ^d ^d ^d", short, n, length (flexible), low);
: end formats;
! pl1 formats; formats
| <ab   ><abc><  -42><123>
| 10 000000000010 777777777777    0
| -34359738368 -2361183241434822606847 10000000000
| 101100111 547 BE
| 77777|1 11|100(9)
| a   b^^^c
| d   e f
| yes!
| <a   ><  7>  .
| yes no .
| b2.
| 10,20,30,
| ab cd <one><two>
| ---once
| -3 511 77777|1
| 12 text ^q <> ^
| no newline
| abcd12 6 2 2

# The output has no limit of its own, and columns are counted across its pieces.
+ wide.pl1
: wide: procedure;
: dcl (ioa_, com_err_) entry options (variable);
:      call ioa_ ("^a^5000t^d", copy ("x", 3000), 7);
:      call com_err_ (0, "wide", "^a.", copy ("y", 3000));
: end wide;
! pl1 wide; wide
~ ^x{3000} {1999}7$
~ ^wide: y{3000}\.$

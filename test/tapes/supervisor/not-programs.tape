# The linker checks an object segment before it believes any of it.
+ spoil.pl1
: spoil: procedure (dir, name, map_word, value);
: %include hcs_files;
: dcl (dir, name) char (*);
: dcl (map_word, value, code) fixed bin (35);
: dcl p pointer;
: dcl bits fixed bin (24);
: dcl words (0:1) fixed bin (35) based (p);
:      call hcs_$initiate_count (dir, name, "", bits, 0, p, code);
:      words (words (divide (bits, 36, 19, 0) - 1) + map_word) = value;
:      call hcs_$set_bc_seg (p, bits, code);
:      call hcs_$terminate_noname (p, code);
: end spoil;
+ victim.pl1
: victim: procedure;
: dcl ioa_ entry options (variable);
:      call ioa_ ("whole");
: end victim;
! pl1 (spoil victim); set_acl victim rew; victim
| whole
! spoil [wd] victim 5 100000; victim
~ ^shell: .*victim
! pl1 victim; spoil [wd] victim 6 -1; victim
~ ^shell: .*victim
! pl1 victim; spoil [wd] victim 2 99; victim
~ ^shell: .*version.*victim
! pl1 victim; victim
| whole

# A program that overruns its allocated storage does not take the Shell's options with it.
+ overrun.pl1
: overrun: procedure;
: declare words (2000) fixed binary (35) based (p), one fixed binary (35) based, p pointer;
:      allocate one set (p);
:      p = pointer (p, 0);
:      words = 0;
: end overrun;
! option colour blue; pl1 overrun; overrun
! option colour; new_proc
| blue

# If the Shell's own data are ruined, so that no command can run, the user gets a new process.
+ ruin.pl1
: ruin: procedure;
: declare get_system_free_area_$private entry () returns (pointer);
: declare words (2000) fixed binary (35) based (get_system_free_area_$private ());
:      words = 99;
: end ruin;
! pl1 ruin; option colour blue; ruin
! string one
~ ^Error: \w+ at options_
! string two
~ ^Error: \w+ at options_
! string three
~ ^Error: \w+ at options_
| Fatal error: The Shell cannot run commands. A new process has been started.
! option colour; exists ruin.pl1
| off
| true

# The same happens at the first fault, if the links of the system's programs have been overwritten.
+ unlink.pl1
: unlink: procedure;
: declare lot (0:4095) bit (36) aligned based (stackbaseptr () -> stack_header.lot_ptr);
: declare string entry options (variable);
: %include stack_frame;
:      lot (segno (codeptr (string))) = "0"b;
:      call string ("lost");
: end unlink;
! pl1 unlink; unlink
| Fatal error: The links of the system's programs are damaged. A new process has been started.
! string found
| found

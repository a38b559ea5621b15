# any_other, continue_to_signal_, find_condition_info_, sub_err_ and the default handler.
+ relay.pl1
: relay: procedure;
: %include io_entries;
: %include condition_entries;
: %include condition_info;
: dcl 1 facts aligned like condition_info, code fixed bin (35), (alarm, any_other) condition;
:      on alarm call ioa_ ("outer alarm");
:      call inner;
:      call find_condition_info_ (null (), addr (facts), code);
:      call com_err_ (code, "relay", "No condition now.");
: inner: procedure;
:      on any_other begin;
:           call find_condition_info_ (null (), addr (facts), code);
:           call ioa_ ("any_other sees ^a", facts.condition_name);
:           if facts.condition_name = "alarm" then call continue_to_signal_ (code);
:      end;
:      signal alarm;
:      call signal_ ("other");
:      on alarm call ioa_ ("its own name comes first");
:      signal alarm;
: end inner;
: end relay;
! pl1 relay; relay
| any_other sees alarm
| outer alarm
| any_other sees other
| its own name comes first
| relay: The requested action was not performed. No condition now.

+ grumble.pl1
: grumble: procedure (action);
: dcl action char (*), value fixed bin (35), sub_error_ condition;
: dcl error_table_$bad_arg fixed bin (35) external static;
: dcl 1 facts aligned like condition_info, code fixed bin (35), flags bit (36) aligned;
: %include io_entries;
: %include condition_entries;
: %include condition_info;
: %include condition_info_header;
: %include sub_error_info;
: %include sub_err_flags;
:      flags = ACTION_CAN_RESTART;
:      if action = "cant" then flags = ACTION_CANT_RESTART;
:      if action = "default" then flags = ACTION_DEFAULT_RESTART;
:      if action = "quiet" then flags = ACTION_QUIET_RESTART;
:      if action = "handle" then on sub_error_ begin;
:           call find_condition_info_ (null (), addr (facts), code);
:           facts.info_ptr -> sub_error_info.retval = 99;
:      end;
:      value = 1;
:      call sub_err_ (error_table_$bad_arg, "helper_", flags, null (), value, "It was ^d.", 5);
:      call ioa_ ("value ^d", value);
: end grumble;
! pl1 grumble; grumble (quiet default handle)
| value 1
| helper_: Invalid argument. It was 5.
| value 1
| value 99
! grumble can
~ ^Error: sub_error_ at grumble\S* \(line 20\)\. helper_: Invalid argument\. It was 5\.$
! start
| value 1
! grumble cant
~ ^Error: sub_error_ at grumble
! start
| start: The program cannot go on after sub_error_. Type release to abandon it.
! release

# A label whose block has ended is refused, and a fault inside ioa_ is laid at its caller's door.
+ stale.pl1
: stale: procedure;
: dcl target label, ioa_ entry options (variable), text char (4) based;
:      call keep;
:      call jump;
:      return;
: careless: entry;
:      call ioa_ ("^a", null () -> text);
:      return;
: keep: procedure options (non_quick);
:      call deeper;
: deeper: procedure options (non_quick);
:      target = gone;
: gone:
: end deeper;
: end keep;
: jump: procedure options (non_quick);
: dcl pad (400) fixed bin initial ((400) 0);
:      if pad (400) = 0 then goto target;
: end jump;
: end stale;
! pl1 stale; stale
~ ^Error: unwinder_error at stale.*no longer active\.$
! release
! stale$careless
~ ^Error: null_pointer at stale\S* \(line 7\)
! release

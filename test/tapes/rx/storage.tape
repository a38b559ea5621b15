# Pointers that rx_ did not give out or has taken back, and expressions at and past its limits.

+ try_pointers.pl1
: try_pointers:
:      procedure;
: %include rx_entries;
: %include rx_execute_ctl;
: declare 1 ctl aligned like rx_execute_ctl;
: declare (form_p, old_form_p, info_p, old_info_p) ptr;
: declare (code, matches) fixed bin (35);
: declare (at, extent) fixed bin (21);
: declare result char (8);
: declare ioa_ entry options (variable);
: declare error_table_$unimplemented_version fixed bin (35) external static;
:
:      on sub_error_;
:      unspec (ctl) = ""b;
:      ctl.version = rx_execute_ctl_version_1;
:      ctl.match_detail_wanted = "1"b;
:      info_p = null ();
:      call rx_$translate ("a", "\", form_p, code);
:      call rx_$execute (form_p, "bbba", addr (ctl), info_p, matches, code);
:      call rx_$substitute ("b", info_p, "\", "x", result, extent, code);
:      if code ^= 0 then call ioa_ ("another string: refused");
:      old_form_p = form_p;
:      old_info_p = info_p;
:      call rx_$release (form_p, code);
:      call rx_$release (info_p, code);
:      call rx_$translate ("b", "\", form_p, code);
:
:      call rx_$search (old_form_p, "ab", 1, -1, at, extent, code);
:      call show ("released form");
:      call rx_$release (old_form_p, code);
:      call show ("released twice");
:      call rx_$execute (form_p, "b", addr (ctl), old_info_p, matches, code);
:      call show ("released match data");
:      call rx_$substitute ("a", old_info_p, "\", "x", result, extent, code);
:      call show ("the same, substitute");
:      call rx_$execute (baseptr (2999), "b", addr (ctl), info_p, matches, code);
:      call show ("no such segment");
:      call rx_$search (addrel (form_p, 1), "b", 1, -1, at, extent, code);
:      call show ("beside a form");
:      ctl.version = "rubbish";
:      call rx_$execute (form_p, "b", addr (ctl), info_p, matches, code);
:      call show ("version");
:      return;
:
: show:
:      procedure (title);
: declare title char (*);
:           if code = error_table_$unimplemented_version then call ioa_ ("^a: refused", title);
:      end show;
:      end try_pointers;
! pl1 try_pointers
! try_pointers
| another string: refused
| released form: refused
| released twice: refused
| released match data: refused
| the same, substitute: refused
| no such segment: refused
| beside a form: refused
| version: refused

+ try_sizes.pl1
: try_sizes:
:      procedure;
: %include rx_entries;
: %include condition_entries;
: %include condition_info;
: %include condition_info_header;
: %include sub_error_info;
: %include rx_error_info;
: declare 1 signalled aligned like condition_info;
: declare form_p ptr;
: declare code fixed bin (35);
: declare (at, extent) fixed bin (21);
: declare ioa_ entry options (variable);
:
:      on sub_error_ begin;
:                signalled.version = condition_info_version_1;
:                call find_condition_info_ (null (), addr (signalled), code);
:                sub_error_info_ptr = signalled.info_ptr;
:                call ioa_ ("^a", before (sub_error_info.info_string, """"));
:                if sub_error_info.info_ptr -> rx_error_info.len < 20
:                then call ioa_ ("^d in ^a", sub_error_info.info_ptr -> rx_error_info.error_pos,
:                          sub_error_info.info_ptr -> rx_error_info.text);
:           end;
:      call try ("\d" || byte (7) || "\q", "");
:      call try (copy ("\(a\|", 200) || "b" || copy ("\)c", 200), "b" || copy ("c", 200));
:      call try (copy ("\(", 20000) || "a", "");
:      call try ("b" || copy ("\<1:\>", 12), "ab");
:      call try ("b" || copy ("\*", 60), "b");
:      call try ("b" || copy ("\*", 600), "b");
:      call try (copy ("ab", 2100), "x" || copy ("ab", 2100));
:      call try (copy ("a", 100001), "");
:      call try ("b\.\<270000\>c", "ab" || copy ("x", 270000) || "c");
:      return;
:
: try:
:      procedure (expression, target);
: declare (expression, target) char (*);
:           call rx_$translate (expression, "\", form_p, code);
:           if code ^= 0 then return;
:           call rx_$search (form_p, target, 1, -1, at, extent, code);
:           call ioa_ ("at ^d for ^d", at, extent);
:           call rx_$release (form_p, code);
:      end try;
:      end try_sizes;
! pl1 try_sizes
! try_sizes
| Unknown escape sequence, at character 4 of
| 8 in \\d\007\\q
| at 1 for 201
| Groups are nested more than 200 deep, at character 401 of
| at 2 for 1
| at 1 for 1
~ ^The expression is nested too deeply
| at 2 for 4200
| The expression is longer than 100000 characters:
| at 2 for 270002

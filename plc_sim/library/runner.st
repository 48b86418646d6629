(* Runs a whole test, or many, from a script in memory. plc_sim/testing/script.py writes the script and names its parts.
   Being ST, it is the same runner in both engines. *)

TYPE __Head : STRUCT
  mode : UDINT;        (* 0 run all; 1 stop at a failure; 2 record digests; 3 stop at another digest *)
  cancelled : UDINT;
  step : UDINT;        (* the offset of the first step, then of the one being run *)
  failed : UDINT;      (* the offset of the first record that failed *)
  scans : ULINT;       (* since the last start *)
  total : ULINT;
END_STRUCT; END_TYPE

TYPE __Step : STRUCT   (* followed by its writes, then by its terms *)
  action : UDINT;      (* 0 end; 1 start; 2 run; 3 expect; 4 within; 5 hold; 6 keep; 7 resume; 8 save; 9 restore *)
  writes : UINT;
  terms : UINT;
  plant : UDINT;
  scan : UDINT;
  scans : ULINT;
  digest : ULINT;
END_STRUCT; END_TYPE

TYPE __Write : STRUCT
  target : POINTER TO LWORD;
  kept : LWORD;
  bits : LWORD;
END_STRUCT; END_TYPE

TYPE __Term : STRUCT   (* holds if the value is from low to high *)
  kind : UDINT;        (* 0 integer; 1 REAL; 2 LREAL; 3 the answer of a routine *)
  address : UDINT;
  routine : UDINT;
  record : UDINT;
  mask : LWORD;
  low : LWORD;
  high : LWORD;
END_STRUCT; END_TYPE

TYPE __Record : STRUCT (* followed by room for the actual value *)
  state : UDINT;       (* 0 holds so far; 1 failed; 2 not to be judged *)
  address : UDINT;
  size : ULINT;
  scan : ULINT;
END_STRUCT; END_TYPE

TYPE __Wait : STRUCT   (* a step with many scans; see plc_sim/link/idle_scans.py *)
  left, next_try, pause : ULINT;
  head : POINTER TO __Head;
  step, start, keep : POINTER TO __Step;
END_STRUCT; END_TYPE

{attribute 'trusted'}
FUNCTION __HOLDS : BOOL
  VAR_INPUT term : POINTER TO __Term; END_VAR
  VAR bits : POINTER TO LWORD; single : POINTER TO REAL; double, low, high : POINTER TO LREAL; actual : LREAL; END_VAR
  IF term^.kind = 3 THEN __DISPATCH(term^.routine); END_IF;
  IF term^.kind = 1 OR term^.kind = 2 THEN
    single := double := term^.address;
    IF term^.kind = 1 THEN actual := single^; ELSE actual := double^; END_IF;
    low := ADR(term^.low);
    high := ADR(term^.high);
    __HOLDS := actual >= low^ AND actual <= high^;
  ELSE
    bits := term^.address;
    __HOLDS := (((bits^ AND term^.mask) - term^.low) AND term^.mask) <= ((term^.high - term^.low) AND term^.mask);
  END_IF;
END_FUNCTION

{attribute 'trusted'}
FUNCTION __JUDGE : BOOL  (* whether all terms of a step hold *)
  VAR_INPUT head : POINTER TO __Head; step : POINTER TO __Step; recorded : BOOL; END_VAR
  VAR term, last : POINTER TO __Term; record : POINTER TO __Record; END_VAR
  __JUDGE := TRUE;
  term := step + SIZEOF(__Step) + step^.writes * SIZEOF(__Write);
  last := term + step^.terms * SIZEOF(__Term);
  WHILE term < last DO
    IF NOT __HOLDS(term) THEN
      __JUDGE := FALSE;
      record := head + term^.record;
      IF recorded AND record^.state = 0 THEN
        record^.state := 1;
        record^.scan := head^.scans;
        __COPY(record + SIZEOF(__Record), record^.address, record^.size);
        IF head^.failed = 0 THEN head^.failed := term^.record; END_IF;
        IF head^.mode = 1 THEN head^.cancelled := 1; END_IF;
      END_IF;
    END_IF;
    term := term + SIZEOF(__Term);
  END_WHILE;
END_FUNCTION

{attribute 'trusted'}
FUNCTION __WRITE_ALL
  VAR_INPUT step : POINTER TO __Step; END_VAR
  VAR write, last : POINTER TO __Write; END_VAR
  write := step + SIZEOF(__Step);
  last := write + step^.writes * SIZEOF(__Write);
  WHILE write < last DO
    write^.target^ := (write^.target^ AND write^.kept) OR write^.bits;
    write := write + SIZEOF(__Write);
  END_WHILE;
END_FUNCTION

{attribute 'trusted'}
FUNCTION __SCAN : BOOL  (* whether the step has what it waited for *)
  VAR_INPUT head : POINTER TO __Head; step, start, keep : POINTER TO __Step; is_last : BOOL; END_VAR
  head^.scans := head^.scans + 1;
  head^.total := head^.total + 1;
  IF start^.plant <> 0 THEN __DISPATCH(start^.plant); END_IF;
  IF keep <> 0 THEN __WRITE_ALL(keep); END_IF;
  __DISPATCH(start^.scan);
  IF start^.terms <> 0 THEN __JUDGE(head, start, TRUE); END_IF;
  __SCAN := step^.action <> 2 AND_THEN __JUDGE(head, step, step^.action = 5 OR is_last) AND step^.action = 4;
END_FUNCTION

{attribute 'trusted'}
FUNCTION __SKIP  (* The linker gives it its body. *)
  VAR_INPUT wait : POINTER TO __Wait; END_VAR
END_FUNCTION

{attribute 'trusted'}
FUNCTION __RUN
  VAR_INPUT head : POINTER TO __Head; digest : POINTER TO ULINT; END_VAR
  VAR step, start, keep, saved : POINTER TO __Step; left, next_try : ULINT; action : UDINT; wait : __Wait; END_VAR
  step := head + head^.step;
  WHILE step^.action <> 0 AND head^.cancelled = 0 DO
    head^.step := step - head;
    action := step^.action;
    IF action = 1 OR action = 7 THEN
      IF action = 1 THEN __DISPATCH(0); END_IF;
      start := step;
      keep := 0;
      head^.scans := 0;
    ELSIF action = 6 THEN
      keep := step;
    ELSIF action = 8 THEN
      saved := step + SIZEOF(__Step);
      __COPY(saved, 0, step^.scan);
    ELSIF action = 9 THEN
      __COPY(0, saved, step^.scan);
    END_IF;
    __WRITE_ALL(step);
    left := step^.scans;
    next_try := 0;
    IF left >= 200000 THEN
      next_try := left - 64;
      wait.pause := 0;
    END_IF;
    WHILE left > 0 AND head^.cancelled = 0 DO
      IF left = next_try THEN
        wait.left := left;
        wait.head := head;
        wait.step := step;
        wait.start := start;
        wait.keep := keep;
        __SKIP(ADR(wait));
        left := wait.left;
        next_try := wait.next_try;
      END_IF;
      left := left - 1;
      IF __SCAN(head, step, start, keep, left = 0) THEN EXIT; END_IF;
    END_WHILE;
    IF action = 3 THEN
      __JUDGE(head, step, TRUE);
    ELSIF head^.mode = 2 THEN
      step^.digest := digest^;
    ELSIF head^.mode = 3 AND step^.digest <> digest^ THEN
      head^.failed := head^.step;
      RETURN;
    END_IF;
    step := step + SIZEOF(__Step) + step^.writes * SIZEOF(__Write) + step^.terms * SIZEOF(__Term);
  END_WHILE;
END_FUNCTION

(* The timers and counters of ladder, after the flow charts of 1756-RM003, and what other instructions of ladder need. *)
{attribute 'dialects' := 'rockwell'}

VAR_GLOBAL
  (* BRK has ended the routine of a FOR. *)
  __LOGIX_BREAK : BOOL;
  (* S:V, S:Z and S:N. *)
  __LOGIX_FLAG_V, __LOGIX_FLAG_Z, __LOGIX_FLAG_N : BOOL;
  (* It stands for any module whose name a tag has too. *)
  __LOGIX_MODULE : MODULE;
END_VAR

(* Adds the time since the timer was last scanned, and tells whether it has reached its preset. As in a controller, the
   low bits of the control word keep that moment: here 28 bits of milliseconds, and bit 28 while they are valid. *)
FUNCTION __LOGIX_COUNT_TIME : BOOL
  VAR_IN_OUT t : TIMER; END_VAR
  VAR_INPUT was_timing : BOOL; END_VAR
  VAR now, passed : DINT; END_VAR
  now := TO_DINT(TO_LINT(LTIME()) / 1000000 AND 16#0FFFFFFF);
  IF was_timing AND t.__Control.28 THEN
    passed := (now - t.__Control) AND 16#0FFFFFFF;
    t.ACC := MIN(t.ACC, 2147483647 - passed) + passed;
  END_IF;
  __LOGIX_COUNT_TIME := t.ACC >= t.PRE;
  (* EN and DN stay, and TT is set while it is timing. *)
  t.__Control := (t.__Control AND -16#60000000) OR SEL(__LOGIX_COUNT_TIME, now OR 16#50000000, 0);
END_FUNCTION

FUNCTION __LOGIX_TIME_ON : BOOL  (* a true rung of TON and RTO; it tells whether that is a major fault *)
  VAR_IN_OUT t : TIMER; END_VAR
  (* The word is written as a whole. A processor stalls when it reads one of which it has just written a byte. *)
  VAR CONSTANT EN_BIT : DINT := -16#80000000; DN_BIT : DINT := 16#20000000; END_VAR
  __LOGIX_TIME_ON := t.PRE < 0 OR t.ACC < 0;
  IF t.DN THEN
    t.__Control := (t.__Control AND 16#60000000) OR EN_BIT;
  ELSIF __LOGIX_COUNT_TIME(t, t.EN) THEN
    t.__Control := t.__Control OR EN_BIT OR DN_BIT;
  ELSE
    t.__Control := t.__Control OR EN_BIT;
  END_IF;
END_FUNCTION

{attribute 'invalid' := 'the preset or the accumulated value of the timer is negative, which is a major fault'}
FUNCTION __LOGIX_TON
  VAR_IN_OUT t : TIMER; END_VAR
  VAR_INPUT rung : BOOL; END_VAR
  VAR_OUTPUT __INVALID : BOOL; END_VAR
  IF rung THEN
    __INVALID := __LOGIX_TIME_ON(t);
  ELSE
    t.__Control := t.ACC := 0;
  END_IF;
END_FUNCTION

{attribute 'invalid' := 'the preset or the accumulated value of the timer is negative, which is a major fault'}
FUNCTION __LOGIX_RTO
  VAR_IN_OUT t : TIMER; END_VAR
  VAR_INPUT rung : BOOL; END_VAR
  VAR_OUTPUT __INVALID : BOOL; END_VAR
  IF rung THEN
    __INVALID := __LOGIX_TIME_ON(t);
  ELSE
    t.__Control := t.__Control AND 16#20000000;  (* only DN stays *)
  END_IF;
END_FUNCTION

{attribute 'invalid' := 'the preset or the accumulated value of the timer is negative, which is a major fault'}
FUNCTION __LOGIX_TOF
  VAR_IN_OUT t : TIMER; END_VAR
  VAR_INPUT rung : BOOL; END_VAR
  VAR_OUTPUT __INVALID : BOOL; END_VAR
  IF rung THEN
    t.__Control := t.ACC := 0;
    t.EN := t.DN := TRUE;
  ELSE
    IF t.DN THEN
      __INVALID := t.PRE < 0 OR t.ACC < 0;
      t.DN := NOT __LOGIX_COUNT_TIME(t, NOT t.EN);
    END_IF;
    t.EN := FALSE;
  END_IF;
END_FUNCTION

FUNCTION __LOGIX_CTU
  VAR_IN_OUT c : COUNTER; END_VAR
  VAR_INPUT rung : BOOL; END_VAR
  IF rung AND NOT c.CU THEN
    c.ACC := c.ACC + 1;
    IF c.ACC = -2147483648 THEN
      c.OV := NOT c.UN;
      c.DN := c.DN AND c.OV;
      c.UN := FALSE;
    END_IF;
  END_IF;
  IF rung AND NOT c.OV AND NOT c.UN THEN
    c.DN := c.ACC >= c.PRE;
  END_IF;
  c.CU := rung;
END_FUNCTION

FUNCTION __LOGIX_CTD
  VAR_IN_OUT c : COUNTER; END_VAR
  VAR_INPUT rung : BOOL; END_VAR
  IF rung AND NOT c.CD THEN
    c.ACC := c.ACC - 1;
    IF c.ACC = 2147483647 THEN
      c.UN := NOT c.OV;
      c.DN := c.DN AND c.UN;
      c.OV := FALSE;
    END_IF;
  END_IF;
  IF rung AND NOT c.OV AND NOT c.UN THEN
    c.DN := c.ACC >= c.PRE;
  END_IF;
  c.CD := rung;
END_FUNCTION

FUNCTION __LOGIX_BTD : DINT  (* bits beyond the end of the destination are lost *)
  VAR_INPUT source, source_bit, target, target_bit, length : DINT; END_VAR
  VAR mask : DINT; END_VAR
  mask := TO_DINT(SHL(SHL(LINT#1, length) - 1, target_bit));
  __LOGIX_BTD := (target AND NOT mask) OR (TO_DINT(SHL(SHR(TO_DWORD(source), source_bit), target_bit)) AND mask);
END_FUNCTION

FUNCTION __LOGIX_TO_BCD : DINT  (* a negative number is a minor fault, and gives 0 *)
  VAR_INPUT number : DINT; END_VAR
  VAR place : DINT; END_VAR
  FOR place := 0 TO 7 DO
    __LOGIX_TO_BCD := __LOGIX_TO_BCD OR SHL(MAX(number, 0) MOD 10, 4 * place);
    number := number / 10;
  END_FOR;
END_FUNCTION

FUNCTION __LOGIX_FROM_BCD : DINT
  VAR_INPUT digits : DINT; END_VAR
  VAR place : DINT; END_VAR
  FOR place := 7 TO 0 BY -1 DO
    __LOGIX_FROM_BCD := __LOGIX_FROM_BCD * 10 + (SHR(digits, 4 * place) AND 15);
  END_FOR;
END_FUNCTION

FUNCTION __LOGIX_IS_NAN : BOOL
  VAR_INPUT number : LREAL; END_VAR
  __LOGIX_IS_NAN := number <> number;
END_FUNCTION

FUNCTION __LOGIX_IS_INFINITE : BOOL
  VAR_INPUT number : LREAL; END_VAR
  __LOGIX_IS_INFINITE := number = number AND NOT IS_VALID(number);
END_FUNCTION

"""What the routines' LLVM assembly refers to: intrinsics, the C library, functions on text, and metadata."""

from collections.abc import Iterable

#: Called in the C library under another name, so that LLVM cannot fold or rewrite them in its own way.
LIBRARY_MATH = {**dict.fromkeys(("exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan"), 1)}
LIBRARY_MATH |= dict.fromkeys(("atan2", "pow", "fmod"), 2)
_LLVM_MATH = ("sqrt", "trunc", "floor", "ceil", "rint", "round")

_RUNTIME = """
declare void @llvm.memmove.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)
declare float @llvm.fabs.f32(float)
declare double @llvm.fabs.f64(double)
declare i64 @llvm.fptosi.sat.i64.f64(double)
declare i64 @llvm.fptoui.sat.i64.f64(double)
declare i64 @plc_strnlen(ptr, i64) nounwind memory(argmem: read)
!0 = !{!"memory"}
!6 = !{!"any", !0}
!1 = !{!"field", !6}
!2 = !{!"element", !6}
!3 = !{!"machine", !0}
!4 = !{!"script", !0}
!5 = !{!"probe", !0}
!11 = !{!1, !1, i64 0}
!12 = !{!2, !2, i64 0}
!13 = !{!3, !3, i64 0}
!14 = !{!4, !4, i64 0}
!15 = !{!5, !5, i64 0}
!16 = !{!6, !6, i64 0}
!20 = !{!"branch_weights", i32 100000, i32 1}
"""

# For characters of type iBITS. The first index at which two texts differ, or `count`; with one text, its first zero.
_TEXT_FUNCTIONS = """
define private i64 @differ_BITS(ptr %a, ptr %b, i64 %count) nounwind {
entry:
  br label %test
test:
  %i = phi i64 [0, %entry], [%next, %look]
  %more = icmp slt i64 %i, %count
  br i1 %more, label %look, label %done
look:
  %pa = getelementptr iBITS, ptr %a, i64 %i
  %pb = getelementptr iBITS, ptr %b, i64 %i
  %x = load iBITS, ptr %pa, align 1
  %y = load iBITS, ptr %pb, align 1
  %next = add i64 %i, 1
  %same = icmp eq iBITS %x, %y
  br i1 %same, label %test, label %done
done:
  ret i64 %i
}
define private i64 @text_length_BITS(ptr %a, i64 %limit) nounwind {
entry:
  br label %test
test:
  %i = phi i64 [0, %entry], [%next, %look]
  %more = icmp slt i64 %i, %limit
  br i1 %more, label %look, label %done
look:
  %pa = getelementptr iBITS, ptr %a, i64 %i
  %x = load iBITS, ptr %pa, align 1
  %next = add i64 %i, 1
  %end = icmp eq iBITS %x, 0
  br i1 %end, label %done, label %test
done:
  ret i64 %i
}
define private i64 @text_order_BITS(ptr %a, i64 %na, ptr %b, i64 %nb) nounwind {
entry:
  %shorter = icmp slt i64 %na, %nb
  %n = select i1 %shorter, i64 %na, i64 %nb
  %i = call i64 @differ_BITS(ptr %a, ptr %b, i64 %n)
  %prefix = icmp eq i64 %i, %n
  br i1 %prefix, label %by_length, label %by_character
by_length:
  %longer = icmp sgt i64 %na, %nb
  %up = zext i1 %longer to i64
  %order = select i1 %shorter, i64 -1, i64 %up
  ret i64 %order
by_character:
  %pa = getelementptr iBITS, ptr %a, i64 %i
  %pb = getelementptr iBITS, ptr %b, i64 %i
  %x = load iBITS, ptr %pa, align 1
  %y = load iBITS, ptr %pb, align 1
  %less = icmp ult iBITS %x, %y
  %sign = select i1 %less, i64 -1, i64 1
  ret i64 %sign
}
define private i64 @text_find_BITS(ptr %text, i64 %nt, ptr %part, i64 %np) nounwind {
entry:
  %last = sub i64 %nt, %np
  %empty = icmp eq i64 %np, 0
  br i1 %empty, label %absent, label %test
test:
  %i = phi i64 [0, %entry], [%next, %look]
  %more = icmp sle i64 %i, %last
  br i1 %more, label %look, label %absent
look:
  %here = getelementptr iBITS, ptr %text, i64 %i
  %matched = call i64 @differ_BITS(ptr %here, ptr %part, i64 %np)
  %next = add i64 %i, 1
  %all = icmp eq i64 %matched, %np
  br i1 %all, label %found, label %test
found:
  ret i64 %next
absent:
  ret i64 0
}
"""


def runtime_text(text_widths: Iterable[int]) -> str:
    """With the functions for characters of so many bits."""
    parts = [_RUNTIME, *(_TEXT_FUNCTIONS.replace("BITS", str(bits)) for bits in sorted(text_widths))]
    parts += [f"declare double @llvm.{name}.f64(double)" for name in _LLVM_MATH]
    for name, count in LIBRARY_MATH.items():
        parts.append(f"declare double @plc_{name}({', '.join(['double'] * count)}) nounwind willreturn memory(none)")
    return "\n".join(parts)

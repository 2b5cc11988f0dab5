#include "kernels/circuit/evaluate.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/circuit/evaluate_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace upsetmc::kernels::circuit::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<std::uint64_t, pass_words>;
using Part = hn::Vec<Tag>;
constexpr std::size_t part_words = hn::MaxLanes(Tag());

/// The compiler drops the loads of the operands that an opcode leaves unused.
template <Opcode opcode>
HWY_INLINE Part result_of(Part a, Part b, Part c) {
  if constexpr (opcode == Opcode::copy) return a;
  if constexpr (opcode == Opcode::invert) return hn::Not(a);
  if constexpr (opcode == Opcode::a_and_b) return hn::And(a, b);
  if constexpr (opcode == Opcode::a_and_not_b) return hn::AndNot(b, a);
  if constexpr (opcode == Opcode::a_or_b) return hn::Or(a, b);
  if constexpr (opcode == Opcode::a_xor_b) return hn::Xor(a, b);
  if constexpr (opcode == Opcode::a_and_b_and_c) return hn::And(hn::And(a, b), c);
  if constexpr (opcode == Opcode::a_and_b_and_not_c) return hn::AndNot(c, hn::And(a, b));
  if constexpr (opcode == Opcode::a_and_not_b_and_not_c) return hn::AndNot(hn::Or(b, c), a);
  if constexpr (opcode == Opcode::a_or_b_or_c) return hn::Or3(a, b, c);
  if constexpr (opcode == Opcode::majority) return hn::OrAnd(hn::And(a, b), hn::Or(a, b), c);
  if constexpr (opcode == Opcode::majority_with_not_c) {
    return hn::Or(hn::And(a, b), hn::AndNot(c, hn::Or(a, b)));
  }
  return hn::Zero(Tag());
}

template <Opcode opcode>
HWY_INLINE void apply(const Op* op, const Op* end, Signal* slots) {
  do {
    const std::uint64_t* a = slots[op->a].words.data();
    const std::uint64_t* b = slots[op->b].words.data();
    const std::uint64_t* c = slots[op->c].words.data();
    std::uint64_t* out = slots[op->out].words.data();
    for (std::size_t i = 0; i < pass_words; i += part_words) {
      const Part result =
          result_of<opcode>(hn::Load(Tag(), a + i), hn::Load(Tag(), b + i), hn::Load(Tag(), c + i));
      hn::Store(result, Tag(), out + i);
    }
  } while (++op != end);
}

HWY_INLINE void apply_checks(const Op* begin, const Op* end, Signal* slots, std::uint32_t mark) {
  for (std::size_t i = 0; i < pass_words; i += part_words) {
    std::uint64_t* out = slots[mark].words.data() + i;
    Part failed = hn::Load(Tag(), out);
    for (const Op* op = begin; op != end; ++op) {
      failed = hn::Or(failed, hn::Xor(hn::Load(Tag(), slots[op->a].words.data() + i),
                                      hn::Load(Tag(), slots[op->b].words.data() + i)));
    }
    hn::Store(failed, Tag(), out);
  }
}

HWY_INLINE void apply_run(Opcode opcode, const Op* begin, const Op* end, Signal* slots) {
  switch (opcode) {
    case Opcode::zero:
      return apply<Opcode::zero>(begin, end, slots);
    case Opcode::copy:
      return apply<Opcode::copy>(begin, end, slots);
    case Opcode::invert:
      return apply<Opcode::invert>(begin, end, slots);
    case Opcode::a_and_b:
      return apply<Opcode::a_and_b>(begin, end, slots);
    case Opcode::a_and_not_b:
      return apply<Opcode::a_and_not_b>(begin, end, slots);
    case Opcode::a_or_b:
      return apply<Opcode::a_or_b>(begin, end, slots);
    case Opcode::a_xor_b:
      return apply<Opcode::a_xor_b>(begin, end, slots);
    case Opcode::a_and_b_and_c:
      return apply<Opcode::a_and_b_and_c>(begin, end, slots);
    case Opcode::a_and_b_and_not_c:
      return apply<Opcode::a_and_b_and_not_c>(begin, end, slots);
    case Opcode::a_and_not_b_and_not_c:
      return apply<Opcode::a_and_not_b_and_not_c>(begin, end, slots);
    case Opcode::a_or_b_or_c:
      return apply<Opcode::a_or_b_or_c>(begin, end, slots);
    case Opcode::majority:
      return apply<Opcode::majority>(begin, end, slots);
    case Opcode::majority_with_not_c:
      return apply<Opcode::majority_with_not_c>(begin, end, slots);
    case Opcode::check:
      return apply_checks(begin, end, slots, Program::failed_slot);
    case Opcode::check_alarm:
      return apply_checks(begin, end, slots, Program::alarm_slot);
  }
}

void evaluate_ops(const Program& program, Signal* slots, Cursor& cursor, std::uint32_t end) {
  const Op* ops = program.ops.data();
  const Run* runs = program.runs.data();
  Cursor at = cursor;
  while (at.op < end) {
    const Run run = runs[at.run];
    const bool whole = run.end <= end;
    const std::uint32_t stop = whole ? run.end : end;
    apply_run(run.opcode, ops + at.op, ops + stop, slots);
    at = {stop, at.run + (whole ? 1U : 0U)};
  }
  cursor = at;
}

void load_shifted(const std::uint64_t* rows, std::size_t stride, int shift, std::size_t count,
                  Signal* out) {
  for (std::size_t signal = 0; signal < count; ++signal, rows += stride) {
    for (std::size_t i = 0; i < pass_words; i += part_words) {
      const Part low = hn::ShiftRightSame(hn::LoadU(Tag(), rows + i), shift);
      // In two steps, since a shift by 64 is undefined.
      const Part high =
          hn::ShiftLeftSame(hn::ShiftLeft<1>(hn::LoadU(Tag(), rows + i + 1)), 63 - shift);
      hn::Store(hn::Or(low, high), Tag(), out[signal].words.data() + i);
    }
  }
}

}  // namespace upsetmc::kernels::circuit::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace upsetmc::kernels::circuit {

HWY_EXPORT(evaluate_ops);
HWY_EXPORT(load_shifted);

void evaluate(const Program& program, Signal* slots, Cursor& cursor, std::uint32_t end) {
  HWY_DYNAMIC_DISPATCH(evaluate_ops)(program, slots, cursor, end);
}

void load_signals(const std::uint64_t* rows, std::size_t stride, std::size_t first_bit,
                  std::size_t count, Signal* out) {
  const auto shift = static_cast<int>(first_bit % 64);
  HWY_DYNAMIC_DISPATCH(load_shifted)(rows + first_bit / 64, stride, shift, count, out);
}

}  // namespace upsetmc::kernels::circuit
#endif

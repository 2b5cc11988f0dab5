#include "kernels/circuit/golden.hpp"

namespace upsetmc::kernels::circuit {
namespace {

/// Bit a + 2b + 4c is the result, by opcode. A check copies `a`.
constexpr std::array<unsigned, opcode_count> truth_tables = {
    0x00, 0xAA, 0x55, 0x88, 0x22, 0xEE, 0x66, 0x80, 0x08, 0x02, 0xFE, 0xE8, 0x8E, 0xAA, 0xAA};

void run_golden_cycle(const Program& program, std::uint8_t* values) {
  const Op* op = program.ops.data();
  for (const Run& run : program.runs) {
    const unsigned table = truth_tables[static_cast<std::size_t>(run.opcode)];
    const bool check = run.opcode == Opcode::check || run.opcode == Opcode::check_alarm;
    for (const Op* end = program.ops.data() + run.end; op != end; ++op) {
      const unsigned row = values[op->a] + 2U * values[op->b] + 4U * values[op->c];
      values[check ? op->b : op->out] = (table >> row) & 1U;
    }
  }
}

void append_row(const std::uint8_t* values, BitMatrix& matrix) {
  const std::size_t row = matrix.add_row();
  for (std::size_t i = 0; i < matrix.columns(); ++i) matrix.put(row, i, values[i] != 0);
}

}  // namespace

ScalarRun::ScalarRun(const Program& program) : program_(program), values_(program.slots) {
  std::copy(program.initial_state.begin(), program.initial_state.end(),
            values_.begin() + program.first_state());
}

void ScalarRun::step(const BitMatrix& stimulus, std::size_t row) {
  for (std::size_t i = 0; i < program_.inputs; ++i) {
    values_[Program::first_input + i] = stimulus.get(row, i) ? 1 : 0;
  }
  run_golden_cycle(program_, values_.data());
}

Golden run_golden(const Program& program, const BitMatrix& stimulus,
                  const StartCycles& start_cycles, const StopToken& stop) {
  Golden golden{BitMatrix(program.inputs + program.checks), BitMatrix(program.states),
                BitMatrix(program.states)};
  ScalarRun run(program);
  const std::uint8_t* inputs = run.values() + Program::first_input;
  const std::uint8_t* states = run.values() + program.first_state();

  for (std::uint64_t cycle = 0; cycle < start_cycles.cycles_used(); ++cycle) {
    stop.poll();
    const std::size_t started = golden.starts.rows();
    if (started < start_cycles.count() && cycle == start_cycles.first_cycle(started)) {
      append_row(states, golden.starts);
    }
    run.step(stimulus, cycle);
    append_row(inputs, golden.ports);
    if (cycle + 1 == start_cycles.first_cycle(golden.ends.rows()) + start_cycles.latency()) {
      append_row(states, golden.ends);
    }
  }
  return golden;
}

}  // namespace upsetmc::kernels::circuit

#include "models/code/exact/dual_spectrum.hpp"

#include <algorithm>

#include "models/code/exact/patterns.hpp"

namespace upsetmc::code {
namespace {

void walsh_hadamard_transform(std::vector<std::int32_t>& values) {
  std::int32_t* const all = values.data();
  const std::size_t size = values.size();
  for (std::size_t half = 1; half < size; half *= 2) {
    for (std::size_t start = 0; start < size; start += 2 * half) {
      for (std::size_t i = start; i < start + half; ++i) {
        const std::int32_t other = all[i + half];
        all[i + half] = all[i] - other;
        all[i] += other;
      }
    }
  }
}

}  // namespace

void for_each_correctable(const kernels::code::Code& code, const kernels::code::Columns& columns,
                          const std::function<void(std::uint64_t, std::uint32_t)>& visit) {
  visit(0, 0);
  PatternWalk walk(columns, code.symbol_bits);
  const std::uint32_t group = code.chip_symbols != 0 ? code.chip_symbols : code.symbols();
  for (std::uint32_t weight = 1; weight <= code.corrects; ++weight) {
    for (std::uint32_t first = 0; first < code.symbols(); first += group) {
      walk.find(weight, first, first + group, [&](std::uint64_t syndrome) {
        visit(syndrome, weight);
        return false;
      });
    }
  }
}

std::optional<DualSpectrum> dual_spectrum(const kernels::code::Code& code) {
  constexpr std::uint32_t most_rows = 24;
  const kernels::code::Columns columns = kernels::code::parity_check(code);
  if (columns.empty()) return std::nullopt;
  DualSpectrum spectrum{static_cast<std::uint32_t>(std::bit_width(std::ranges::max(columns)))};
  if (spectrum.rows > most_rows) return std::nullopt;

  // After the transform, entry u is the sum of (-1)^(u.s) over the syndromes s that were marked.
  std::vector<std::int32_t> balance(std::size_t{1} << spectrum.rows);
  std::vector<std::int32_t> correctable(balance.size());
  for (const std::uint64_t column : columns) ++balance[column];
  for_each_correctable(code, columns,
                       [&](std::uint64_t syndrome, std::uint32_t) { correctable[syndrome] = 1; });
  walsh_hadamard_transform(balance);
  walsh_hadamard_transform(correctable);

  const auto bits = static_cast<std::int32_t>(columns.size());
  spectrum.lines.resize(columns.size() + 1);
  for (std::size_t u = 0; u < balance.size(); ++u) {
    const auto weight = static_cast<std::uint32_t>((bits - balance[u]) / 2);
    DualSpectrum::Line& line = spectrum.lines[weight];
    line = {weight, line.words + 1, line.correctable + correctable[u]};
  }
  std::erase_if(spectrum.lines, [](const DualSpectrum::Line& line) { return line.words == 0; });
  return spectrum;
}

}  // namespace upsetmc::code

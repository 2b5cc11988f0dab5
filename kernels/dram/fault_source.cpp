#include "kernels/dram/fault_source.hpp"

#include <bit>

namespace upsetmc::kernels::dram {

std::uint64_t fixed_coordinates(Mode mode) {
  switch (mode) {
    case Mode::bit:
      return field::rank | field::bank | field::row | field::column | field::lane;
    case Mode::word:
      return field::rank | field::bank | field::row | field::column;
    case Mode::column:
      return field::rank | field::bank | field::column;
    case Mode::row:
      return field::rank | field::bank | field::row;
    case Mode::bank:
      return field::rank | field::bank;
    case Mode::multi_bank:
      return field::rank;
    case Mode::multi_rank:
      break;
  }
  return 0;
}

FaultSource::FaultSource(const Fleet& fleet, bool beyond_detection)
    : geometry_(fleet.geometry),
      fewest_to_fail_(fleet.code.corrects + 1),
      lane_shift_(std::countr_zero(fleet.code.symbols ? symbol_bits : most_device_width)) {
  if (fleet.code.symbols && geometry_.device_width < symbol_bits) {
    column_shift_ = std::countr_zero(symbol_bits / geometry_.device_width);
  }
  const std::uint64_t chips = geometry_.ranks * geometry_.chips;
  const std::uint64_t bits =
      chips * geometry_.banks * geometry_.rows * geometry_.columns * geometry_.device_width;
  rejected_below_ = (0 - bits) % bits;

  const std::uint32_t all_pins = ~std::uint32_t{0} >> (most_device_width - geometry_.device_width);
  std::array<double, kind_count> cumulative{};
  for (std::size_t kind = 0; kind < kind_count; ++kind) {
    const std::uint64_t wrong = wrong_per_codeword(fleet, kind);
    if (fleet.chip_rates[kind] > 0 && (wrong > fleet.code.detects) == beyond_detection) {
      rate_ += fleet.chip_rates[kind] * static_cast<double>(chips);
      if (wrong > fleet.code.corrects) fewest_to_fail_ = 1;
    }
    cumulative[kind] = rate_;
    fixed_[kind] = fixed_coordinates(mode_of(kind));
    other_pins_[kind] = !fleet.code.symbols && mode_of(kind) == Mode::bit ? 0 : all_pins;
  }
  if (rate_ == 0) return;
  for (std::size_t kind = 0; kind < kind_bounds_.size(); ++kind) {
    kind_bounds_[kind] = static_cast<std::uint64_t>(cumulative[kind] / rate_ * 0x1p63);
  }
}

}  // namespace upsetmc::kernels::dram

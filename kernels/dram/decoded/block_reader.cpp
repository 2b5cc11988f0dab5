#include "kernels/dram/decoded/block_reader.hpp"

#include <algorithm>
#include <utility>

namespace upsetmc::kernels::dram::decoded {

BlockReader::BlockReader(const Design& design, std::vector<double> silent_by_weight)
    : design_(design),
      layout_(design),
      rank_decoder_(design.code, layout_.line_words, std::move(silent_by_weight)),
      weak_cells_(design.weak_cells, design.chips(), layout_.cells(),
                  design.code.detects + 1 + (design.on_die ? design.on_die->code.corrects : 0)),
      errors_(layout_.words),
      fair_(layout_.words) {
  if (design.on_die) die_decoder_.emplace(design.on_die->code);
  healthy_ = chip_faults({});
}

const BlockReader::Shared& BlockReader::chip_faults(std::span<const Fault> of_one_chip) {
  constexpr std::size_t most_kept = 2048;
  shapes_.clear();
  for (const Fault& fault : of_one_chip) shapes_.push_back(fault.pins);
  if (const auto known = known_.find(shapes_); known != known_.end()) return known->second;
  if (known_.size() == most_kept) known_.clear();
  return known_[shapes_] = std::make_shared<const ChipFaults>(
             design_, layout_, die_decoder_ ? &*die_decoder_ : nullptr, shapes_,
             weak_cells_.most());
}

bool BlockReader::is_hidden(const Fault& fault) {
  return die_decoder_ && chip_faults({&fault, 1})->hidden;
}

std::uint32_t BlockReader::harm_needed() {
  const bool one_chip = design_.code.chip_symbols != 0;
  damaged_chips_.clear();
  std::uint32_t worst = 0;
  for (std::uint32_t first = 0; first < layout_.words; first += layout_.line_words) {
    std::uint32_t chip_of_line = design_.chips();
    for (std::uint32_t word = first; word < first + layout_.line_words; ++word) {
      std::uint32_t symbols = 0;
      for (const auto& [chip, faults] : faulty_) {
        symbols += faults->damage[word];
        if (!one_chip || faults->damage[word] == 0 || chip == chip_of_line) continue;
        if (chip_of_line != design_.chips()) return 0;
        damaged_chips_.push_back(chip_of_line = chip);
      }
      worst = std::max(worst, symbols);
    }
  }
  return worst > design_.code.corrects ? 0 : design_.code.corrects + 1 - worst;
}

double BlockReader::set_faults(std::span<Fault> faults) {
  std::ranges::sort(faults, {},
                    [](const Fault& fault) { return std::pair(fault.chip, fault.pins); });
  faulty_.clear();
  for (auto first = faults.begin(); first != faults.end();) {
    const auto end = std::ranges::upper_bound(faults, first->chip, {}, &Fault::chip);
    faulty_.emplace_back(first->chip, chip_faults({first, end}));
    first = end;
  }
  const std::uint32_t needed = harm_needed();
  needs_weak_cells_ = needed > 0;
  if (needs_weak_cells_ && weak_cells_.most() == 0) return 0;

  auto next = faulty_.begin();
  for (std::uint32_t chip = 0; chip < design_.chips(); ++chip) {
    const ChipFaults& own =
        next != faulty_.end() && next->first == chip ? *(next++)->second : *healthy_;
    // If corrections must lie in one chip, any harm in two of them is enough.
    std::uint32_t least = design_.code.chip_symbols != 0 ? (needed + 1) / 2 : 0;
    if (std::ranges::any_of(damaged_chips_, [&](auto other) { return other != chip; }))
      least = needed;
    for (std::size_t weak = 0; weak <= weak_cells_.most(); ++weak) {
      const std::uint32_t harm = own.added_damage[weak];
      weak_cells_.harm(chip, weak) = harm == 0 ? 0 : std::max(harm, least);
    }
  }
  return weak_cells_.condition(needed);
}

void BlockReader::draw_cells(Draws& draws, const ChipFaults& faults, std::uint32_t weak) {
  cells_.clear();
  while (cells_.size() < weak) {
    const auto cell = static_cast<std::uint32_t>(draws.below(layout_.cells()));
    if (std::ranges::find(cells_, cell) == cells_.end()) cells_.push_back(cell);
  }
  if (faults.covered.empty()) return;
  std::erase_if(cells_, [&](std::uint32_t cell) { return faults.flip_probability[cell] > 0; });
  std::size_t count = cells_.size();
  cells_.resize(count + faults.covered.size());
  for (const std::uint32_t cell : faults.covered) {
    cells_[count] = cell;
    count += draws.uniform() < faults.flip_probability[cell] ? 1 : 0;
  }
  cells_.resize(count);
}

void BlockReader::add_bit(Words& words, std::uint32_t chip, const Layout::Place& place) const {
  if (place.mask == 0) return;
  std::vector<code::Error>& word = words[place.word];
  const std::uint32_t first = chip * layout_.chip_symbols;
  // The chips come in order, so this one's symbols are at the end.
  for (auto known = word.rbegin(); known != word.rend() && known->position >= first; ++known) {
    if (known->position != first + place.symbol) continue;
    known->value |= place.mask;
    return;
  }
  word.push_back({first + place.symbol, place.mask});
}

Read BlockReader::read_suspect(Draws& draws) {
  for (auto& word : errors_) word.clear();
  auto next = faulty_.begin();
  weak_cells_.draw(draws, [&](std::uint32_t chip, std::uint32_t weak) {
    const bool is_faulty = next != faulty_.end() && next->first == chip;
    if (!is_faulty && healthy_->added_damage[weak] == 0) return;
    draw_cells(draws, is_faulty ? *(next++)->second : *healthy_, weak);
    if (die_decoder_) decode_on_die(*die_decoder_, cells_);
    for (const std::uint32_t cell : cells_) add_bit(errors_, chip, layout_.places[cell]);
  });
  return rank_decoder_.read(errors_);
}

double BlockReader::silent_share() {
  for (auto& word : fair_) word.clear();
  for (const auto& [chip, faults] : faulty_) {
    for (const Layout::Place& place : faults->fair_bits) add_bit(fair_, chip, place);
  }
  if (std::ranges::all_of(fair_, [](const auto& word) { return word.empty(); })) {
    return rank_decoder_.read(errors_) == Read::sdc ? 1 : 0;
  }
  return rank_decoder_.silent_share(errors_, fair_);
}

}  // namespace upsetmc::kernels::dram::decoded

#include "kernels/code/code.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "kernels/code/galois_field.hpp"

namespace upsetmc::kernels::code {
namespace {

constexpr std::uint32_t bounded_group_bits = 4;  ///< Its groups hold 2^4 data bits.

/// The fewest rows that give `count` columns of weight 2 or more.
std::uint32_t hamming_rows(std::uint32_t count) {
  std::uint32_t rows = 2;
  while ((1U << rows) - 1 - rows < count) ++rows;
  return rows;
}

/// The degree of the polynomial whose roots are alpha to alpha^(2 corrects) and their conjugates.
std::uint32_t generator_degree(std::uint32_t field_bits, std::uint32_t corrects) {
  const std::uint32_t order = (1U << field_bits) - 1;
  std::set<std::uint32_t> roots;
  for (std::uint32_t odd = 1; odd < 2 * corrects; odd += 2) {
    for (std::uint32_t root = odd % order; roots.insert(root).second;) root = 2 * root % order;
  }
  return static_cast<std::uint32_t>(roots.size());
}

/// `count` of `candidates` that load the rows evenly: whole cycles of rotations while they fit,
/// and then those that fall on the lightest rows.
Columns balanced_choice(const Columns& candidates, std::size_t count, std::uint32_t rows) {
  Columns chosen;
  std::set<std::uint64_t> left(candidates.begin(), candidates.end());
  while (chosen.size() + rows <= count) {
    for (std::uint64_t column = *left.begin(); left.erase(column) != 0;) {
      chosen.push_back(column);
      column = (column << 1U | column >> (rows - 1)) & ((std::uint64_t{1} << rows) - 1);
    }
  }
  const auto whole_cycles = static_cast<std::ptrdiff_t>(chosen.size());
  while (chosen.size() < count) {
    const auto lightest = std::ranges::min_element(left, {}, [&](std::uint64_t column) {
      int load = 0;
      for (auto other = chosen.begin() + whole_cycles; other != chosen.end(); ++other) {
        load += std::popcount(column & *other);
      }
      return load;
    });
    chosen.push_back(*lightest);
    left.erase(lightest);
  }
  return chosen;
}

Columns hsiao_data_columns(const Code& code) {
  Columns columns;
  for (int weight = 3; columns.size() < code.data_bits; weight += 2) {
    Columns all;
    for (std::uint64_t column = 0; column >> code.check_bits == 0; ++column) {
      if (std::popcount(column) == weight) all.push_back(column);
    }
    const std::size_t wanted = std::min(all.size(), code.data_bits - columns.size());
    if (2 * wanted <= all.size()) {
      all = balanced_choice(all, wanted, code.check_bits);
    } else {
      const Columns unwanted = balanced_choice(all, all.size() - wanted, code.check_bits);
      const std::set<std::uint64_t> dropped(unwanted.begin(), unwanted.end());
      std::erase_if(all, [&](std::uint64_t column) { return dropped.contains(column); });
    }
    columns.insert(columns.end(), all.begin(), all.end());
  }
  return columns;
}

/// A group's columns share their upper rows, so their sums are of that group or of no data bit.
Columns bounded_data_columns(const Code& code) {
  Columns columns;
  for (std::uint64_t column = 3U << bounded_group_bits; columns.size() < code.data_bits; ++column) {
    if (!std::has_single_bit(column >> bounded_group_bits)) columns.push_back(column);
  }
  return columns;
}

Columns with_check_columns(Columns columns, const Code& code) {
  for (std::uint32_t row = 0; row < code.check_bits; ++row) {
    columns.push_back(std::uint64_t{1} << row);
  }
  return columns;
}

Columns hamming_columns(const Code& code) {
  const std::uint64_t first = code.has_parity ? std::uint64_t{1} << (code.check_bits - 1) : 1;
  Columns columns(code.word_bits());
  for (std::size_t bit = 0; bit < columns.size(); ++bit) columns[bit] = first + bit;
  return columns;
}

Columns bch_columns(const Code& code) {
  const std::uint32_t parity = code.has_parity ? 1 : 0;
  const std::uint32_t rows = code.field_bits * code.corrects;
  if (rows + parity > most_matrix_rows) return {};
  Columns columns(code.word_bits(), code.has_parity ? std::uint64_t{1} << rows : 0);
  if (code.corrects == 0) return columns;
  const GaloisField field(code.field_bits);
  for (std::uint32_t bit = 0; bit + parity < code.word_bits(); ++bit) {
    for (std::uint32_t j = 0; j < code.corrects; ++j) {
      columns[bit] |= std::uint64_t{field.power(bit * (2 * j + 1) % field.order())}
                      << (j * code.field_bits);
    }
  }
  return columns;
}

Columns reed_solomon_columns(const Code& code) {
  if (code.check_bits > most_matrix_rows) return {};
  const GaloisField field(code.field_bits);
  const std::uint32_t width = code.symbol_bits;
  Columns columns(code.word_bits());
  for (std::uint32_t bit = 0; bit < code.word_bits(); ++bit) {
    for (std::uint32_t j = 0; j < code.check_bits / width; ++j) {
      const std::uint32_t exponent = width - 1 - bit % width + bit / width * j;
      columns[bit] |= std::uint64_t{field.power(exponent % field.order())} << (j * width);
    }
  }
  return columns;
}

Code binary_code(Family family, std::uint32_t data_bits, std::uint32_t rows, std::uint32_t corrects,
                 bool extended) {
  const std::uint32_t parity = extended ? 1 : 0;
  return {.family = family,
          .data_bits = data_bits,
          .check_bits = rows + parity,
          .corrects = corrects,
          .detects = corrects + parity,
          .has_parity = extended};
}

}  // namespace

Code hamming(std::uint32_t data_bits, bool extended) {
  return binary_code(Family::hamming, data_bits, hamming_rows(data_bits), 1, extended);
}

Code bch(std::uint32_t data_bits, std::uint32_t corrects, bool extended) {
  std::uint32_t field_bits = 2;
  while ((1U << field_bits) - 1 < data_bits + generator_degree(field_bits, corrects)) ++field_bits;
  Code code = binary_code(Family::bch, data_bits, generator_degree(field_bits, corrects), corrects,
                          extended);
  code.field_bits = field_bits;
  return code;
}

Code bounded_hamming(std::uint32_t data_bits) {
  const std::uint32_t groups = ((data_bits - 1) >> bounded_group_bits) + 1;
  return binary_code(Family::bounded_hamming, data_bits, bounded_group_bits + hamming_rows(groups),
                     1, false);
}

Code hsiao(std::uint32_t data_bits) {
  return binary_code(Family::hsiao, data_bits, hamming_rows(data_bits), 1, true);
}

Code reed_solomon(std::uint32_t symbol_bits, std::uint32_t data_symbols,
                  std::uint32_t check_symbols, std::uint32_t corrects) {
  return {.family = Family::reed_solomon,
          .data_bits = data_symbols * symbol_bits,
          .check_bits = check_symbols * symbol_bits,
          .symbol_bits = symbol_bits,
          .corrects = corrects,
          .detects = check_symbols - corrects,
          .field_bits = symbol_bits};
}

Code tmr(std::uint32_t data_bits) {
  return binary_code(Family::tmr, data_bits, 2 * data_bits, 1, false);
}

Columns parity_check(const Code& code) {
  switch (code.family) {
    case Family::hamming:
      return hamming_columns(code);
    case Family::bounded_hamming:
      return with_check_columns(bounded_data_columns(code), code);
    case Family::hsiao:
      return with_check_columns(hsiao_data_columns(code), code);
    case Family::bch:
      return bch_columns(code);
    case Family::reed_solomon:
      return reed_solomon_columns(code);
    case Family::matrix:
      return *code.matrix;
    case Family::tmr:
      break;
  }
  return {};
}

}  // namespace upsetmc::kernels::code

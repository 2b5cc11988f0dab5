#include "study/heading.hpp"

#include <algorithm>

#include "study/limits.hpp"
#include "study/node.hpp"

namespace upsetmc::study {
namespace {

/// As in "Severity (1-10)", which gives no unit.
bool is_span_of_ranks(std::string_view text) {
  std::string joint = ascii_quantity(text);
  std::erase_if(joint, [](char c) { return c == ' ' || (c >= '0' && c <= '9'); });
  return joint == "-" || joint == ".." || joint == "to";
}

/// East Asian keyboards type wide ones.
std::string with_plain_brackets(std::string_view text) {
  std::string plain(text);
  for (const auto& [wide, narrow] : {std::pair<std::string_view, char>{"（", '('}, {"）", ')'}}) {
    if (const std::size_t at = plain.find(wide); at != std::string::npos)
      plain.replace(at, wide.size(), 1, narrow);
  }
  return plain;
}

struct OtherNames {
  std::string_view column;
  std::string_view beside;  ///< A column that the table must be able to have too.
  std::string_view names;   ///< Each between spaces, the likeliest first.
};

constexpr OtherNames other_names_of[] = {
    {"name", "name",
     " component componentname region segment scenario implementation part partname module block "
     "phase item label id "},
    {"rate", "name", " failurerate lambda λ "},
    {"time", "flux", " timestamp datetime timetag date epoch utc elapsed elapsedtime "},
    {"upsets", "fluence", " count counts errors events seu seus see sees upsetcount errorcount n "},
    {"tilt", "fluence", " angle tiltangle theta θ "},
    {"effective_let", "fluence", " leteff efflet eff.let "},
    {"effective_fluence", "fluence", " fluenceeff efffluence eff.fluence "},
    {"energy", "energy", " protonenergy beamenergy kineticenergy e "},
    {"integral_flux", "flux", " iflux integral intflux "},
    {"differential_flux", "flux", " dflux differential diffflux "}};

}  // namespace

Heading::Heading(std::string_view written) {
  const std::string plain = with_plain_brackets(written);
  std::string_view text = plain;
  const bool capitals = std::ranges::none_of(text, [](char c) { return c >= 'a' && c <= 'z'; });
  const std::size_t open = text.find_first_of("([");
  if (open != std::string_view::npos && (text.ends_with(')') || text.ends_with(']'))) {
    unit = trimmed(text.substr(open + 1, text.size() - open - 2)).substr(0, limits::quantity_bytes);
    if (is_span_of_ranks(unit)) unit.clear();
    text = text.substr(0, open);
  }
  letters = letters_only(text);
  milliwatts_assumed = capitals && unit == "MW";
  if (milliwatts_assumed) unit = "mW";
  // No table holds millielectronvolts, so these letters are MeV in any case.
  if (const std::size_t at = ascii_lower(unit).find("mev"); at != std::string::npos) {
    unit.replace(at, 3, "MeV");
  }
}

bool Heading::resembles(std::string_view column) const {
  const std::string name = letters_only(column);
  const std::size_t shorter = std::min(name.size(), letters.size());
  if (shorter < 3) return false;
  if (name.find(letters) != std::string::npos || letters.find(name) != std::string::npos)
    return true;
  const auto front = std::ranges::mismatch(name, letters).in1 - name.begin();
  const auto back =
      std::mismatch(name.rbegin(), name.rend(), letters.rbegin(), letters.rend()).first -
      name.rbegin();
  const auto same = static_cast<std::size_t>(front + back);
  return same >= 2 && same + 2 >= std::max(name.size(), letters.size());
}

std::vector<const std::string*> match_columns(std::span<const Heading> headings,
                                              std::span<const std::string> columns,
                                              bool other_names) {
  std::vector<const std::string*> keys;
  for (const Heading& heading : headings) {
    const auto found = std::ranges::find(columns, heading.letters, letters_only);
    keys.push_back(found == columns.end() ? nullptr : &*found);
  }
  if (!other_names) return keys;
  for (const OtherNames& other : other_names_of) {
    const auto column = std::ranges::find(columns, other.column);
    if (column == columns.end() || std::ranges::count(columns, other.beside) == 0 ||
        std::ranges::count(keys, &*column) > 0) {
      continue;
    }
    std::size_t best = 0;
    std::size_t best_rank = std::string_view::npos;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const std::size_t rank = other.names.find(" " + headings[i].letters + " ");
      if (keys[i] != nullptr || rank >= best_rank) continue;
      best = i;
      best_rank = rank;
    }
    if (best_rank != std::string_view::npos) keys[best] = &*column;
  }
  return keys;
}

}  // namespace upsetmc::study

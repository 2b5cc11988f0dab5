#include "study/suggestion.hpp"

#include <algorithm>

#include "study/node.hpp"

namespace upsetmc::study {

std::optional<std::string> suggestion(std::string_view word, std::span<const std::string> names) {
  // Each name with the words that other tools and papers have for it, as letters_only() gives them.
  static constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
      {"deterministic", " periodic patrol background scheduled "},
      {"probabilistic", " demand ondemand onaccess onread random "},
      {"mixed", " both hybrid "},
      {"none", " off no false never "},
      {"secded", " ecc edac hamming hsiao "},
      {"size", " capacity bytes "},
      {"upset_rate", " ser seurate errorrate failurerate lambda rate "},
      {"rate", " lambda failurerate fit "},
      {"scrub_interval", " scrubperiod scrubrate scrubtime "},
      {"repair_time", " mttr "},
      {"mission", " lifetime duration time "},
      {"trials", " samples runs iterations "},
      {"onset", " threshold l0 lth e0 "},
      {"width", " w "},
      {"shape", " s power exponent "},
      {"saturation", " plateau sigmasat limit crosssection "},
      {"depth", " thickness z "},
      {"altitude", " elevation height "}};
  const std::string spaced = " " + letters_only(word) + " ";
  for (const auto& [name, others] : synonyms) {
    if (others.find(spaced) != std::string_view::npos && std::ranges::count(names, name) > 0) {
      return std::string(name);
    }
  }
  return nearest(word, names);
}

}  // namespace upsetmc::study

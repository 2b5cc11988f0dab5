#include "study/examples.hpp"

#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace upsetmc::study {

std::span<const Example> examples() {
  using namespace std::string_view_literals;
  static const std::vector<Example> all{
#include "examples.inc"
  };
  return all;
}

const Example& find_example(std::string_view name) {
  constexpr std::string_view suffix = ".toml";
  const std::string wanted = ascii_lower(name);
  std::vector<std::string> names;
  for (const Example& example : examples()) {
    std::string_view known = example.path;
    if (known.ends_with(suffix)) known.remove_suffix(suffix.size());
    if (ascii_lower(example.path) == wanted || ascii_lower(known) == wanted) return example;
    names.emplace_back(known);
  }
  const auto closest = nearest(name, names);
  throw InputError({}, "there is no example " + in_quotes(name),
                   (closest ? "the nearest is " + *closest + ", and " : "") +
                       "`upsetmc example` lists them all");
}

}  // namespace upsetmc::study

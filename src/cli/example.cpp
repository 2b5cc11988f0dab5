#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <optional>

#include "cli/common.hpp"
#include "models/catalog/catalog.hpp"
#include "study/examples.hpp"

namespace upsetmc::cli {
namespace {

struct ListedExample {
  std::size_t group = 0;  ///< The model's place in the catalog; past its end for a paper's figure.
  bool starting_point = false;
  std::string name;
  std::string title;
};

std::vector<ListedExample> examples_by_model() {
  constexpr std::string_view suffix = ".toml";
  const auto kinds = catalog::model_kinds();
  const model::ReadingContext context(kinds, std::make_shared<study::Files>("", study::Bundle()));
  std::vector<ListedExample> listing;
  for (const study::Example& example : study::examples()) {
    if (!example.path.ends_with(suffix)) continue;
    const std::string name(example.path.substr(0, example.path.size() - suffix.size()));
    // By name and not by table, so that a study stands beside the one that includes it.
    const auto kind =
        std::ranges::find(kinds, name.substr(0, name.find('-')), &model::ModelKind::name);
    const bool figure = name.find("-figure-") != std::string::npos;
    listing.push_back({figure ? kinds.size() : static_cast<std::size_t>(kind - kinds.begin()),
                       kind != kinds.end() && name == kind->first_example, name,
                       context.parse(*context.files->read("example:" + name, {}), {}).title()});
  }
  std::ranges::stable_sort(listing, {}, [](const ListedExample& example) {
    return std::pair(example.group, !example.starting_point);
  });
  return listing;
}

void list_examples() {
  const std::vector<ListedExample> listing = examples_by_model();
  const auto kinds = catalog::model_kinds();
  std::size_t width = 0;
  for (const ListedExample& example : listing) width = std::max(width, example.name.size());
  // Scripts take the first word of every line as a name, so only a terminal gets headings.
  const bool headings = isatty(STDOUT_FILENO) != 0;
  std::optional<std::size_t> group;
  for (const ListedExample& example : listing) {
    if (headings && example.group != group) {
      std::cout << fmt::format(
          "{}{}:\n", group ? "\n" : "",
          example.group < kinds.size() ? kinds[example.group].heading : "Figures from the papers");
      group = example.group;
    }
    std::cout << fmt::format("{}{:{}}  {}\n", headings ? "  " : "", example.name, width,
                             example.title);
  }
}

}  // namespace

Command example_command() {
  return {"example",
          "List the built-in studies, or print one",
          "upsetmc example memory-sizes > my-study.toml",
          {{"NAME", "NAME", "The study to print"}},
          [](const Arguments& arguments) {
            if (const auto name = arguments.find("NAME")) {
              std::cout << study::find_example(*name).text;
            } else {
              list_examples();
            }
            return done;
          }};
}

}  // namespace upsetmc::cli

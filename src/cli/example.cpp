#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "catalog/catalog.hpp"
#include "cli/common.hpp"
#include "study/examples.hpp"

namespace upsetmc::cli {
namespace {

void list_examples() {
  constexpr std::string_view suffix = ".toml";
  const model::ReadingContext context(catalog::subjects(),
                                      std::make_shared<study::Files>("", study::Bundle()));
  findings::Pairs titles;
  std::size_t width = 0;
  for (const study::Example& example : study::examples()) {
    if (!example.path.ends_with(suffix)) continue;
    const std::string name(example.path.substr(0, example.path.size() - suffix.size()));
    titles.emplace_back(name,
                        context.parse(*context.files->read("example:" + name, {}), {}).title());
    width = std::max(width, name.size());
  }
  for (const auto& [name, title] : titles) {
    std::cout << fmt::format("{:{}}  {}\n", name, width, title);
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

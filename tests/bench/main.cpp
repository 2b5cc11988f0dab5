// Usage: upsetmc_bench [GROUP...] [ISA...]. Prints a Markdown table for each group.
#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <exception>

#include "base/text.hpp"
#include "bench/harness.hpp"
#include "kernels/core/isa.hpp"

namespace upsetmc::bench {
namespace {

const Group generator_group("generator", [] {
  return std::vector<Row>{{"One draw (Boost.Random)", draw_seconds() * 1e9, "ns"},
                          {"Vector exponential", exponential_seconds() / draw_seconds(), "draws"},
                          {"Vector 64 bits", bits_seconds() / draw_seconds(), "draws"}};
});

/// Targets are set for the best instruction set, which is the first column.
std::string judgement(const Row& row) {
  if (row.goal == Row::Goal::none) return "";
  const bool at_most = row.goal == Row::Goal::at_most;
  const bool met = at_most ? row.value <= row.target : row.value >= row.target;
  return fmt::format("at {} {}: {}", at_most ? "most" : "least", readable_number(row.target),
                     met ? "met" : "MISSED");
}

void print_group(const Group::Entry& group, std::vector<std::string> isas) {
  if (!group.each_isa) isas.resize(1);
  std::vector<std::vector<Row>> columns;
  std::string header = "| Work | Unit |";
  std::string rule = "|---|---|";
  for (const std::string& isa : isas) {
    kernels::select_isa(isa);
    columns.push_back(group.measure());
    header += " " + isa + " |";
    rule += "---:|";
  }
  fmt::print("\n### {}\n\n{} Target |\n{}---|\n", group.name, header, rule);
  for (const Row& row : columns.front()) {
    fmt::print("| {} | {} |", row.work, row.unit);
    for (const std::vector<Row>& column : columns) {
      const auto same = std::ranges::find_if(column, [&](const Row& other) {
        return other.work == row.work && other.unit == row.unit;
      });
      fmt::print(" {} |", same == column.end() ? "" : readable_number(same->value, 3));
    }
    fmt::print(" {} |\n", judgement(row));
  }
  std::fflush(stdout);
}

int run_groups(const std::vector<std::string>& words) {
  const std::vector<std::string> available = kernels::available_isas();
  std::vector<std::string> isas;
  std::vector<Group::Entry> chosen;
  for (const std::string& word : words) {
    const auto group = std::ranges::find(Group::groups(), word, &Group::Entry::name);
    if (group != Group::groups().end()) {
      chosen.push_back(*group);
    } else if (std::ranges::find(available, word) != available.end()) {
      isas.push_back(word);
    } else {
      std::vector<std::string> names = available;
      for (const Group::Entry& entry : Group::groups()) names.push_back(entry.name);
      fmt::print(stderr, "{} is unknown; choose from {}\n", in_quotes(word), listed(names));
      return 2;
    }
  }
  for (const Group::Entry& group : chosen.empty() ? Group::groups() : chosen) {
    print_group(group, isas.empty() ? available : isas);
  }
  return 0;
}

}  // namespace
}  // namespace upsetmc::bench

int main(int argc, char** argv) {
  try {
    return upsetmc::bench::run_groups({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 3;
  }
}

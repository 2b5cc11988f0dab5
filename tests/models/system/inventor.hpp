#pragma once

#include <fmt/format.h>

#include <array>
#include <cstdlib>
#include <string>
#include <vector>

#include "kernels/core/random.hpp"

namespace upsetmc::system::test {

/// Writes seeded random models.
class Inventor {
 public:
  explicit Inventor(std::uint64_t seed) : draws_({.seed = seed}) {}

  std::string galileo() {
    const bool repair = chance(0.2);
    std::string text;
    for (std::uint64_t i = 0, count = 3 + draws_.below(5); i < count; ++i) {
      text += fmt::format("{} {} dorm={} repair={};\n", add("e"),
                          chance(0.1) ? pick({"prob=0.3", "prob=1", "prob=0"})
                                      : "lambda=" + pick({"1", "1", "0.4", "3"}),
                          pick({"0", "0", "0.3", "2"}), repair && chance(0.3) ? 2 : 0);
    }
    for (std::uint64_t i = 0, count = 2 + draws_.below(5); i < count; ++i) {
      const std::string children = some(2 + draws_.below(2), " ");
      text += fmt::format("{} {} {};\n", add("g"),
                          pick({"and", "and", "or", "vot2", "wsp", "wsp", "wsp", "pand", "por"}),
                          children);
    }
    text += "toplevel " + names_[names_.size() - 1 - (chance(0.1) ? 1 : 0)] + ";\n";
    for (int i = 0; chance(0.5); ++i) {
      text += fmt::format("x{} {} {};\n", i, pick({"fdep", "fdep", "pdep=0.4", "seq", "mutex"}),
                          some(2 + draws_.below(2), " "));
    }
    return text;
  }

  std::string system() {
    const bool repair = chance(0.5);
    std::string text = "[system.components]\n";
    for (std::uint64_t i = 0, count = 3 + draws_.below(5); i < count; ++i) {
      text += fmt::format("{} = {{ rate = \"{} /h\", dormancy = {}, coverage = {}{} }}\n", add("e"),
                          pick({"1", "1", "1", "3"}), pick({"0", "0", "0.3"}),
                          pick({"1", "1", "1", "0.9"}),
                          repair && chance(0.6) ? ", repair_time = \"0.5 h\"" : "");
    }
    text += "[system.common_causes]\n";
    for (int i = 0; i < 3 && chance(0.4); ++i) {
      text += fmt::format("c{} = {{ beta = 0.3, members = ['{}'] }}\n", i,
                          some(2 + draws_.below(2), "', '"));
    }
    text += subsystems();
    return "[system]\nworks = \"" + names_.back() + "\"\n" + text;
  }

  /// With phases, inspections, and repair under every gate that allows it.
  std::string maintained_galileo() {
    std::string text;
    for (std::uint64_t i = 0, count = 3 + draws_.below(3); i < count; ++i) {
      text += fmt::format("{} {} dorm={} repair={};\n", add("e"),
                          pick({"lambda=1", "lambda=1", "lambda=0.4", "lambda=3", "prob=0.3",
                                "lambda=2 phases=2 interval=1", "lambda=3 phases=3 interval=2",
                                "lambda=2 phases=2"}),
                          pick({"0", "0", "0.3", "2"}), pick({"0", "2", "2"}));
    }
    const std::vector<std::string> events = names_;
    for (int i = 0; i < 2 && chance(0.45); ++i) {
      text += fmt::format("i{} {} {};\n", i, pick({"insp0.5", "insp0.3", "1insp2", "2insp3"}),
                          some_of(events, 2 + draws_.below(2), " "));
    }
    for (std::uint64_t i = 0, count = 2 + draws_.below(4); i < count; ++i) {
      const std::string children = some(2 + draws_.below(2), " ");
      text += fmt::format(
          "{} {} {};\n", add("g"),
          pick({"and", "or", "vot2", "wsp", "wsp", "wsp", "pand", "por", "pand-excl", "por-excl"}),
          children);
    }
    for (int i = 0; chance(0.35); ++i) {
      text += fmt::format("x{} {} {} {};\n", i, pick({"fdep", "fdep", "pdep=0.4"}), some(1, ""),
                          some_of(events, 1 + draws_.below(2), " "));
    }
    if (chance(0.1)) text += "q " + pick({"seq ", "mutex "}) + some(2, " ") + ";\n";
    return text + "toplevel " + names_.back() + ";\n";
  }

  /// With tests, diagnostics and ageing.
  std::string maintained_system() {
    std::string text = "[system.components]\n";
    for (std::uint64_t i = 0, count = 3 + draws_.below(2); i < count; ++i) {
      text += fmt::format("{} = {{ dormancy = {}, {} }}\n", add("e"), pick({"0", "0.3"}),
                          pick({"rate = '1 /h'", "rate = '1 /h', repair_time = '0.5 h'",
                                "rate = '1 /h', test_interval = '0.5 h'",
                                "rate = '1 /h', test_interval = '0.5 h', stagger = 0.4",
                                "rate = '2 /h', test_interval = '0.2 h', first_test = '0.7 h', "
                                "repair_time = '0.1 h'",
                                "rate = '1 /h', test_interval = '1 h', diagnostic_coverage = 0.6, "
                                "repair_time = '0.1 h'",
                                "erlang = { phases = 2, mean = '1 h' }, test_interval = '0.5 h'"}));
    }
    if (chance(0.4)) {
      text += fmt::format("[system.common_causes]\nc = {{ beta = 0.3, members = ['{}'] }}\n",
                          some(2 + draws_.below(2), "', '"));
    }
    const std::string aged = pick({"weibull = { shape = 2.5, scale = '3 h' }",
                                   "weibull = { shape = 0.7, scale = '9 h' }",
                                   "lognormal = { median = '3 h', sigma = 0.8 }"});
    text += "[system.components.old]\n" + aged + "\n" + subsystems();
    return "[system]\nworks = \"old and " + names_.back() + "\"\n" + text;
  }

  /// With negations, house events and common-cause groups.
  std::string open_psa() {
    const auto law = [&] {
      const std::string time = "<system-mission-time/>";
      const auto number = [](const char* value) {
        return fmt::format("<float value='{}'/>", value);
      };
      const std::array<std::string, 4> laws{
          number("0.3"), "<exponential>" + number("1") + time + "</exponential>",
          "<periodic-test>" + number("1") + number("0.4") + number("0.13") + time +
              "</periodic-test>",
          "<GLM>" + number("0.1") + number("1") + number("2") + time + "</GLM>"};
      return laws.at(draws_.below(laws.size()));
    };
    std::string text = "<opsa-mef>\n";
    for (std::uint64_t i = 0, count = 2 + draws_.below(3); i < count; ++i) {
      text +=
          fmt::format("<define-basic-event name='{}'>{}</define-basic-event>\n", add("e"), law());
    }
    text +=
        fmt::format("<define-house-event name='{}'><constant value='{}'/></define-house-event>\n",
                    add("h"), pick({"true", "false"}));
    if (chance(0.4)) {
      const std::string first = add("m");
      text += fmt::format(
          "<define-CCF-group name='c' model='beta-factor'><members><basic-event "
          "name='{}'/><basic-event name='{}'/></members>"
          "<distribution>{}</distribution><factor><float "
          "value='0.3'/></factor></define-CCF-group>\n",
          first, add("m"), law());
    }
    for (std::uint64_t i = 0, count = 2 + draws_.below(4); i < count; ++i) {
      const std::string kind = pick({"and", "and", "or", "or", "xor", "not"});
      const std::string children =
          some(kind == "not" ? 1 : 2 + draws_.below(2), "'/><event name='");
      text += fmt::format("<define-gate name='{0}'><{1}><event name='{2}'/></{1}></define-gate>\n",
                          add("g"), kind, children);
    }
    return text + "</opsa-mef>";
  }

  const std::string& last_name() const { return names_.back(); }

 private:
  std::string subsystems() {
    std::string text = "[system.subsystems]\n";
    for (std::uint64_t i = 0, count = 2 + draws_.below(4); i < count; ++i) {
      const std::string kind = pick({"atleast(1, ", "atleast(2, ", "spare("});
      const std::string children = some(2 + draws_.below(2), ", ");
      text += fmt::format("{} = \"{}{})\"\n", add("g"), kind, children);
    }
    return text;
  }
  bool chance(double probability) { return draws_.uniform() < probability; }
  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[draws_.below(choices.size())];
  }
  std::string add(const std::string& prefix) {
    return names_.emplace_back(prefix + std::to_string(names_.size()));
  }
  /// Different names, the later ones more often, so that the trees grow deep.
  std::string some(std::uint64_t count, const std::string& joint) {
    return some_of(names_, count, joint);
  }
  std::string some_of(std::vector<std::string> left, std::uint64_t count,
                      const std::string& joint) {
    std::string text;
    for (; count > 0; --count) {
      const auto index = chance(0.3) ? left.size() - 1 : draws_.below(left.size());
      text += (text.empty() ? "" : joint) + left[index];
      left.erase(left.begin() + static_cast<std::ptrdiff_t>(index));
    }
    return text;
  }

  kernels::Draws draws_;
  std::vector<std::string> names_;
};

/// UPSETMC_RANDOM_TREES asks for a longer search.
inline std::uint64_t random_tree_count(std::uint64_t usual) {
  const char* const asked = std::getenv("UPSETMC_RANDOM_TREES");
  return asked != nullptr ? std::stoull(asked) : usual;
}

}  // namespace upsetmc::system::test

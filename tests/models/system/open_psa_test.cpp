#include <fmt/format.h>

#include <array>
#include <bit>
#include <cmath>

#include "kernels/core/random.hpp"
#include "systems.hpp"

namespace upsetmc::system::test {
namespace {

std::string xml_float(double value) { return fmt::format("<float value='{}'/>", value); }
std::string xml_event(const std::string& name, const std::string& law) {
  return fmt::format("<define-basic-event name='{}'>{}</define-basic-event>", name, law);
}
std::string xml_gate(const std::string& name, const std::string& formula) {
  return fmt::format("<define-gate name='{}'>{}</define-gate>", name, formula);
}
std::string xml_law(const std::string& tag, const std::vector<double>& numbers) {
  std::string text = "<" + tag + ">";
  for (const double number : numbers) text += xml_float(number);
  return text + "<system-mission-time/></" + tag + ">";
}
/// The body starts on line 2.
std::string xml_model(const std::string& body) {
  return "<opsa-mef><define-fault-tree name='f'>\n" + body + "</define-fault-tree></opsa-mef>";
}

const std::string a_and_b = "<basic-event name='a'/><event name='b'/>";
const std::string two_constants = xml_event("a", xml_float(0.1)) + xml_event("b", xml_float(0.3));

/// A random static tree over a few events, whose gates share their children.
struct SmallTree {
  static constexpr unsigned events = 9;

  explicit SmallTree(std::uint64_t seed) {
    kernels::Draws draws({.seed = seed});
    for (unsigned i = 0; i < events; ++i) {
      text +=
          xml_event(fmt::format("n{}", i), xml_float(chances.emplace_back(0.6 * draws.uniform())));
    }
    for (unsigned i = 0; i < 9; ++i) {
      const std::uint64_t kind = draws.below(seed % 2 == 0 ? 3 : 5);
      const std::string tag = std::array{"and", "or", "atleast", "xor", "not"}.at(kind);
      std::vector<std::uint64_t> children{i == 0 ? 0 : events + i - 1};
      while (children.size() < (tag == "not" ? 1U : 3U)) {
        const std::uint64_t child = draws.below(events + i);
        if (std::ranges::count(children, child) == 0) children.push_back(child);
      }
      std::string formula = "<" + tag + (tag == "atleast" ? " min='2'>" : ">");
      for (const std::uint64_t child : children)
        formula += fmt::format("<event name='n{}'/>", child);
      text +=
          xml_gate(fmt::format("n{}", events + i), formula.append("</").append(tag).append(">"));
      gates.emplace_back(kind, children);
    }
  }

  bool fails(std::uint64_t failed) const {
    bool last = false;
    std::uint64_t place = events;
    for (const auto& [kind, children] : gates) {
      const auto count = std::ranges::count_if(
          children, [&](std::uint64_t child) { return (failed >> child & 1U) != 0; });
      last = std::array{count == 3, count > 0, count > 1, count % 2 == 1, count == 0}.at(kind);
      failed |= std::uint64_t{last} << place++;
    }
    return last;
  }

  /// With one event's probability replaced.
  double probability(unsigned event = events, double instead = 0) const {
    double sum = 0;
    for (unsigned set = 0; set < 1U << events; ++set) {
      double product = fails(set) ? 1 : 0;
      for (unsigned i = 0; i < events; ++i) {
        const double chance = i == event ? instead : chances[i];
        product *= (set >> i & 1U) != 0 ? chance : 1 - chance;
      }
      sum += product;
    }
    return sum;
  }

  /// Their probabilities, from the highest.
  std::vector<double> cut_sets(int most_order) const {
    std::vector<unsigned> sets;
    std::vector<double> found;
    for (unsigned set = 0; set < 1U << events; ++set) {
      if (!fails(set) ||
          std::ranges::any_of(sets, [&](unsigned less) { return (set & less) == less; }))
        continue;
      sets.push_back(set);
      double product = 1;
      for (unsigned i = 0; i < events; ++i) product *= (set >> i & 1U) != 0 ? chances[i] : 1;
      if (std::popcount(set) <= most_order) found.push_back(product);
    }
    std::ranges::sort(found, std::greater());
    return found;
  }

  std::string text;
  std::vector<double> chances;
  std::vector<std::pair<std::uint64_t, std::vector<std::uint64_t>>> gates;
};

}  // namespace

TEST_CASE("probability, importance and cut sets are those that counting every case gives") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const SmallTree tree(seed);
    INFO(seed << "\n" << tree.text);
    const int order = seed % 3 == 0 ? 3 : 9;
    const auto plan =
        tree_plan(xml_model(tree.text), {"run.mission=1h", "system.max_cut_sets=6",
                                         fmt::format("system.max_cut_set_order={}", order)});
    const double top = tree.probability();
    CHECK(curve_of(plan)->unreliability(1) == Approx(top).margin(1e-14).epsilon(0));
    std::vector<double> expected = tree.cut_sets(order);
    CHECK(testing::describe(tree_plan(xml_model(tree.text))).fields.number("cut_set_count") ==
          tree.cut_sets(9).size());
    expected.resize(std::min<std::size_t>(expected.size(), 6));
    const findings::Table listed = testing::describe(plan).tables.at(1);
    REQUIRE(listed.rows.size() == expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i)
      CHECK(std::get<double>(listed.rows[i][2]) == close_to(expected[i]));
    if (top == 0) continue;
    const auto fussell_vesely = column_of(plan, "fussell_vesely");
    const auto achievement = column_of(plan, "risk_achievement_worth");
    for (const auto& [name, reduction] : column_of(plan, "risk_reduction_worth")) {
      const auto event = static_cast<unsigned>(name[1] - '0');
      const double without = tree.probability(event, 0);
      CHECK(fussell_vesely.at(name) == Approx(1 - without / top).margin(1e-9));
      CHECK(achievement.at(name) == Approx(tree.probability(event, 1) / top).margin(1e-9));
      CHECK(1 / reduction == Approx(without / top).margin(1e-9));
    }
  }
}

TEST_CASE("Open-PSA events and groups") {
  const auto top_at_three = [](const std::string& body) {
    const auto plan = tree_plan(xml_model(body), {"run.mission=3h"});
    const double holds = exact_of(plan, "unavailability_at_mission");
    return holds >= 0 ? holds : curve_of(plan)->unreliability(3);
  };
  const auto alone = [&](const std::string& law) {
    return top_at_three(xml_gate("t", "<event name='a'/>") + xml_event("a", law));
  };
  CHECK(alone(xml_law("exponential", {0.1})) == close_to(1 - std::exp(-0.3)));
  CHECK(alone("<exponential>" + xml_float(0.1) + xml_float(7) + "</exponential>") ==
        close_to(1 - std::exp(-0.7)));
  CHECK(alone(xml_law("Weibull", {4, 2, 1})) == close_to(1 - std::exp(-0.25)));
  CHECK(alone(xml_law("periodic-test", {0.1, 2, 0.25})) == close_to(1 - std::exp(-0.075)));
  CHECK(alone(xml_law("GLM", {0.5, 1, 3})) == close_to(0.25 + 0.25 * std::exp(-12.0)));
  // Found at 2 h, and then repaired at the rate at which it fails.
  const double found = 1 - std::exp(-2.0);
  CHECK(alone(xml_law("periodic-test", {1, 1, 5, 2})) ==
        close_to(1 - (1 - found) * std::exp(-1.0) - found * std::exp(-1.0)));
  CHECK(top_at_three(xml_gate("t", "<event name='a'/>") +
                     xml_event("a", "<mul><parameter name='p'/><int value='3'/></mul>") +
                     "<define-parameter name='p'><label>x</label><sub>" + xml_float(1) +
                     xml_float(0.9) + "</sub></define-parameter>") == close_to(0.3));
  const std::string house =
      "<define-house-event name='h'><constant value='true'/></define-house-event>";
  CHECK(top_at_three(two_constants + house +
                     xml_gate("t", "<and><house-event name='h'/><xor>" + a_and_b +
                                       "</xor></and>")) == close_to(0.34));

  const auto group = [&](const std::string& law) {
    return top_at_three(xml_gate("t", "<and>" + a_and_b + "</and>") +
                        "<define-CCF-group name='c' model='beta-factor'><members><basic-event "
                        "name='a'/><basic-event name='b'/></members><distribution>" +
                        law + "</distribution><factor level='2'>" + xml_float(0.2) +
                        "</factor></define-CCF-group>");
  };
  const auto both = [](double q) { return 0.2 * q + (1 - 0.2 * q) * 0.64 * q * q; };
  CHECK(group(xml_float(0.1)) == close_to(both(0.1)));
  CHECK(group(xml_law("exponential", {0.5})) == close_to(both(1 - std::exp(-1.5))));
}

TEST_CASE("with a negation, having failed is not being failed") {
  const auto plan = tree_plan(
      xml_model(xml_gate("t", "<and><event name='a'/><not><event name='b'/></not></and>") +
                xml_event("a", xml_law("exponential", {1})) +
                xml_event("b", xml_law("exponential", {3}))),
      {"run.mission=1h"});
  CHECK(curve_of(plan)->unreliability(1) == close_to((1 - std::exp(-4.0)) / 4));
  CHECK(exact_of(plan, "unavailability_at_mission") ==
        close_to((1 - std::exp(-1.0)) * std::exp(-3.0)));
}

TEST_CASE("a model in two files, with private names and several tops") {
  const study::Bundle files{
      {"tree.xml",
       "<opsa-mef><define-fault-tree name='x'><define-gate name='g' role='private'><or>" + a_and_b +
           "</or></define-gate>" + xml_gate("one", "<gate name='g'/>") +
           "</define-fault-tree><define-fault-tree name='y'><define-gate name='g' "
           "role='private'><and>" +
           a_and_b + "</and></define-gate></define-fault-tree></opsa-mef>"},
      {"data.xml", "<opsa-mef><model-data>" + two_constants + "</model-data></opsa-mef>"}};
  const std::string study = "[system]\nfile = ['tree.xml', 'data.xml']";
  const auto top = [&](const std::string& name) {
    return curve_of(testing::read_study(study, {model_kind()}, {"system.top=" + name}, files))
        ->eventual_failure();
  };
  CHECK(top("one") == close_to(0.37));
  CHECK(top("y.g") == close_to(0.03));
  CHECK_THAT(testing::refusal(study, {model_kind()}, {}, files),
             Catch::Contains("several top events: one and y.g"));
}

TEST_CASE("Open-PSA that is refused, by name and line") {
  const std::string top = xml_gate("t", "<or><event name='c'/></or>");
  const auto [body, message] = GENERATE_COPY(table<std::string, std::string>({
      {"<define-event-tree name='e'/>", "<define-event-tree> is not supported"},
      {xml_gate("t", "<imply>" + a_and_b + "</imply>"), "<imply> is not supported"},
      {xml_gate("t", "<atleast min='3'>" + a_and_b + "</atleast>"), "asks for \"3\" of 2"},
      {xml_gate("t", "<not>" + a_and_b + "</not>"), "holds 2 elements"},
      {xml_gate("t", "<and/>"), "too few children"},
      {xml_gate("t", "<or><gate/></or>"), "<gate> has no name"},
      {top, "\"c\" is not defined"},
      {top + xml_event("a", xml_float(1)), "defined twice"},
      {top + xml_event("c", ""), "exactly one probability"},
      {top + xml_event("c", "0.5"), "loose text"},
      {top + xml_event("c", xml_float(1.5)), "from 0 to 1"},
      {top + xml_event("c", "<float value='0,5'/>"), "is not a number"},
      {top + xml_event("c", "<lognormal-deviate/>"), "<lognormal-deviate> is not supported"},
      {top + xml_event("c", "<div>" + xml_float(1) + xml_float(0) + "</div>"), "no finite value"},
      {top + xml_event("c", xml_law("periodic-test", std::vector(10, 1.0))), "with 11 arguments"},
      {top + xml_event("c", "<parameter name='p'/>") +
           "<define-parameter name='p'><parameter name='p'/></define-parameter>",
       "in a loop"},
      {top + xml_event("c", "<parameter name='p'/>") +
           "<define-parameter name='p' unit='fit'><int value='1'/></define-parameter>",
       "the unit \"fit\""},
      {"<define-CCF-group name='c' model='MGL'><members/></define-CCF-group>",
       "\"MGL\" is not supported"},
      {"<define-gate name='t'>", "not well-formed"},
  }));
  CHECK_THAT(testing::refusal("[system]\nfile = 't.xml'", {model_kind()}, {},
                              {{"t.xml", xml_model(two_constants + body)}}),
             Catch::Contains("t.xml:2: ") && Catch::Contains(message));
}

TEST_CASE("no entity is expanded or fetched") {
  const auto refusal = [](const std::string& doctype, const std::string& label) {
    return testing::refusal(
        "[system]\nfile = 't.xml'", {model_kind()}, {},
        {{"t.xml", doctype + xml_model("<label>" + label + "</label>" + two_constants +
                                       xml_gate("t", "<or>" + a_and_b + "</or>"))}});
  };
  CHECK(refusal("<!DOCTYPE opsa-mef SYSTEM 'absent.dtd'>", "a &amp; b") == "accepted");
  CHECK_THAT(refusal("<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM 'absent.txt'>]>", "&x;"),
             Catch::Contains("the entity \"x\" is not read"));
  CHECK_THAT(refusal("<!DOCTYPE opsa-mef SYSTEM 'absent.dtd'>", "&x;"),
             Catch::Contains("the entity \"x\" is not read"));
}

}  // namespace upsetmc::system::test

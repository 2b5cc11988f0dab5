#include "systems.hpp"

namespace upsetmc::system::test {
namespace {

using Catch::Contains;

std::string tree_refusal(const std::string& galileo) {
  return testing::refusal("[system]\nfile = 't.dft'", {model_kind()}, {}, {{"t.dft", galileo}});
}

const std::string two_units = "a = { rate = '1 /h' }\nb = { rate = '2 /h' }\n";

std::string system_refusal(const std::string& works, const std::string& more = "",
                           const Changes& changes = {}) {
  return testing::refusal(study_of(works, two_units + more), {model_kind()}, changes);
}

}  // namespace

TEST_CASE("Galileo as people write it") {
  const auto mttf = [](const std::string& galileo) { return curve_of(tree_plan(galileo))->mttf(); };
  CHECK(mttf("// c\nTOPLEVEL \"and\";/* ; */\"and\" AND \"or\" \"toplevel\";;\n"
             "\"or\" lambda = +1.0E0;\"toplevel\" dorm=0 lambda=1//x\n;") == close_to(1.5));
  CHECK(mttf("toplevel g; root and g c; g or a b; a lambda=1; b lambda=1; c lambda=1;") ==
        close_to(0.5));
  CHECK(mttf("toplevel a; a lambda=4 repair=1;") == close_to(0.25));
  const std::string three = " a b c; a lambda=1; b lambda=1; c lambda=1;";
  CHECK(mttf("toplevel t; t 2of3" + three) == close_to(5.0 / 6));
  CHECK(mttf("toplevel t; t vot2" + three) == close_to(5.0 / 6));
}

TEST_CASE("a tree a hundred thousand gates deep") {
  std::string text = "toplevel g0; g100000 lambda=2;";
  for (int i = 0; i < 100'000; ++i) {
    text += "g" + std::to_string(i) + " or g" + std::to_string(i + 1) + ";";
  }
  const auto plan = tree_plan(text, {"run.trials=2"});
  CHECK(curve_of(plan)->mttf() == close_to(0.5));
  CHECK(testing::simulate(plan).failures() == 2);
}

TEST_CASE("Galileo that is refused, by name and line") {
  const auto [line, message] = GENERATE(table<std::string, std::string>({
      {"t sand a b;", "gate type \"sand\" is not supported"},
      {"t rdep a b;", "gate type \"rdep\" is not supported"},
      {"t lambda=1 cov=0.9;", "attribute \"cov\" is not supported"},
      {"t aph=x;", "attribute \"aph\" is not supported"},
      {"t phases=2.5 lambda=1;", "whole number up to 1,000"},
      {"t phases=0 lambda=1;", "has no phases"},
      {"t phases=2 prob=0.1;", "without lambda"},
      {"t phases=2 lambda=1 res=0.5;", "both phases and res"},
      {"t lambda=1 repl=2;", "repl other than 1"},
      {"t shape=2;", "only one of shape and rate"},
      {"t shape=0 rate=1;", "Weibull shape of 0"},
      {"t shape=2 rate=0;", "a scale, in hours, of 0"},
      {"t mean=1000 stddev=1;", "in hours"},
      {"t and a i; i insp3 a;", "\"i\" is an inspection"},
      {"t and a b; i insp0 a;", "out of range"},
      {"t and a c; c lambda=1 phases=2; i insp1 t c;", "lists a gate but not its event \"a\""},
      {"param x;", "\"param\" is not supported"},
      {"t lambda=1 prob=0.1;", "one of lambda and prob"},
      {"t dorm=1;", "one of lambda and prob"},
      {"t lambda=1 lambda=2;", "given twice"},
      {"t lambda=-1;", "not a number from 0"},
      {"t lambda=0,5;", "decimal point"},
      {"t lambda=nan;", "not a number from 0"},
      {"t prob=1.5;", "not a number from 0 to 1"},
      {"t lambda=1e-31;", "from 1e-30 to 1e30"},
      {"t lambda=1 dorm=1e300;", "from 1e-30 to 1e30"},
      {"t lambda=;", "has no value"},
      {"t 2of3 a b;", "is 2of3 but has 2 children"},
      {"t vot0 a b;", "is vot0 but has 2 children"},
      {"t and a c;", "\"c\" is not defined"},
      {"t and;", "too few children"},
      {"t and f; f fdep a b;", "too few children that can fail"},
      {"t wsp a a;", "lists \"a\" twice"},
      {"t and a b; a lambda=2;", "\"a\" is defined twice, first at line 1"},
      {"t and a g; g or b t;", "cycle of \"t\" and \"g\""},
      {"t or a; g or g;", "\"g\" contains itself"},
      {"t and a s; s seq a b;", "\"s\" is a seq or mutex"},
      {"t and x y; x wsp a b; y wsp a;", "both start on \"a\""},
      {"t and a r; s seq a r; r lambda=1 repair=1;",
       "repair of \"r\" has no defined meaning under the seq"},
      {"t and a w; s mutex a w; w shape=2 rate=1;", "the ageing of \"w\""},
      {"t and b g; g or r; f fdep a g; r lambda=1 repair=1;", "it is a gate"},
      {"t and a r; f fdep a r; g fdep r a; r lambda=1 repair=1;", "form a loop"},
      {"t and a b g or a;", "end the statement before it with ;"},
      {"t and a b", "ends in the middle"},
      {"t and \"a b;", "does not end on its line"},
      {"/* t and a b;", "never ends"},
      {"toplevel a;", "one toplevel"},
  }));
  CHECK_THAT(tree_refusal("toplevel t; a lambda=1; b lambda=1;\n" + line),
             Contains("t.dft:2: ") && Contains(message));
}

TEST_CASE("a tree needs a top event that can fail") {
  CHECK_THAT(tree_refusal("a lambda=1;"), Contains("no toplevel"));
  CHECK_THAT(tree_refusal("toplevel f; f fdep a a; a lambda=1;"), Contains("cannot be the top"));
}

TEST_CASE("structures that are refused") {
  const auto [works, message] = GENERATE(table<std::string, std::string>({
      {"", "expected a name at the end"},
      {"a and", "expected a name at the end"},
      {"a b", "expected and, or, or the end at \"b\""},
      {"a && b", "expected and, or, or the end"},
      {"(a or b", "expected \")\""},
      {"a and not b", "no negation"},
      {"a and B", "did you mean \"b\""},
      {"atleast(3, a, b)", "asks for 3 of 2"},
      {"atleast(0, a, b)", "whole number from 1"},
      {"atleast(1.5, a, b)", "whole number from 1"},
      {"atleast(2, a, a)", "same part twice"},
      {"vote(2, a, b)", "\"vote\" is not a function"},
      {std::string(101, '(') + "a" + std::string(101, ')'), "more than 100 levels"},
  }));
  CHECK_THAT(system_refusal(works), Contains("study.toml:2: ") && Contains(message));
}

TEST_CASE("studies that are refused") {
  CHECK(system_refusal(std::string(100, '(') + "a" + std::string(100, ')')) == "accepted");
  CHECK(system_refusal("'c d' or 'and'", "'c d' = { rate = 0 }\nand = { rate = 0 }") == "accepted");
  CHECK_THAT(system_refusal("s", "[system.subsystems]\ns = 'a or t'\nt = 's and b'"),
             Contains("contains itself"));
  CHECK_THAT(system_refusal("a", "[system.subsystems]\na = 'b'"), Contains("defined twice"));
  CHECK_THAT(system_refusal("c", "c = { coverage = 1 }"), Contains("one of rate, part and memory"));
  CHECK_THAT(system_refusal("a", "", {"system.components.a.dormancy=warm"}), Contains("a number"));
  CHECK_THAT(system_refusal("a", "", {"system.components.a.coverage=1.1"}),
             Contains("more than 1"));
  CHECK_THAT(system_refusal("a", "", {"system.file=t.dft"}), Contains("cannot go with"));
  CHECK_THAT(system_refusal("a", "", {"run.traces=100001"}), Contains("100,000"));
  const std::string causes = "[system.common_causes]\nx = { beta = 0.6, members = ";
  CHECK_THAT(system_refusal("a", causes + "['a'] }"), Contains("fewer than two"));
  CHECK_THAT(system_refusal("a", causes + "['a', 'z'] }"), Contains("not a component"));
  CHECK_THAT(system_refusal("a or x", causes + "['a', 'b'] }"), Contains("is a common cause"));
  CHECK_THAT(system_refusal("a", causes + "['a', 'b'] }\ny = { beta = 0.6, members = ['a', 'b'] }"),
             Contains("more than its rate"));
  const auto [names, units] = many(17, " and ", "rate = '1 /h'");
  CHECK_THAT(system_refusal(names, units, {"run.engine=table"}), Contains("up to 16 components"));
}

TEST_CASE("maintenance that is refused") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {"rate = '1 /h', weibull = { shape = 2, scale = '1 h' }", "exactly one of"},
      {"weibull = { shape = 2 }", "scale is missing"},
      {"weibull = { shape = 101, scale = '1 h' }", "from 0.1 to 100"},
      {"lognormal = { median = '1 h', error_factor = 1 }", "not above 1"},
      {"erlang = { phases = 1001, mean = '1 h' }", "1,000"},
      {"rate = '1 /h', repair_time = '1 h', fixed_repair_time = '1 h'",
       "cannot go with repair_time"},
      {"rate = '1 /h', stagger = 0.5", "there is no test"},
      {"rate = '1 /h', test_interval = '1 h', repair_time = 'never'", "of no use"},
      {"rate = '1 /h', diagnostic_coverage = 0.9", "needs a time to repair it"},
      {"weibull = { shape = 2, scale = '1 h' }, diagnostic_coverage = 0.9", "the component ages"},
      {"rate = '1 /h', coverage = 0.9", "give diagnostic_coverage instead"},
  }));
  CHECK_THAT(
      system_refusal("c", "c = { " + keys + " }", {"system.availability=true", "run.mission=1h"}),
      Contains("study.toml:6: ") && Contains(message));
  CHECK_THAT(system_refusal("a", "", {"system.availability=true"}), Contains("give run.mission"));
}

TEST_CASE("components from a CSV file") {
  const std::string study = "[system]\nworks = 'a AND b'\ncomponents = 'c.csv'";
  const auto plan = testing::read_study(study, {model_kind()}, {},
                                        {{"c.csv", "name,rate (FIT)\na,1200\nb,300\n"}});
  CHECK(curve_of(plan)->mttf() == close_to(1e9 / 1500));
  CHECK(std::get<std::string>(testing::describe(plan).tables.at(0).rows[1][1]) == "300 FIT");
  CHECK_THAT(
      testing::refusal(study, {model_kind()}, {}, {{"c.csv", "name,rate (FIT)\na,1\nb,2\na,3\n"}}),
      Contains("c.csv:4: \"a\" is defined twice"));
}

TEST_CASE("nothing is ignored without a word") {
  const auto warnings = [](const model::Plan& plan) {
    std::string all;
    for (const std::string& warning : plan.warnings()) all += warning + "\n";
    return all;
  };
  CHECK(warnings(system_plan(study_of("a or b", two_units))).empty());
  CHECK_THAT(warnings(system_plan(study_of("a", two_units))), Contains("\"b\" cannot affect"));
  CHECK_THAT(
      warnings(system_plan(study_of("a or b", two_units), {"system.components.b.dormancy=0"})),
      Contains("no effect outside a spare"));
  CHECK_THAT(warnings(system_plan(study_of("a or b", two_units), {"system.fit.ambient=3 C"})),
             Contains("system.fit has no effect"));
  const std::string events = "toplevel t; a lambda=1; b lambda=1; c lambda=1; f fdep c a b;";
  CHECK_THAT(warnings(tree_plan(events + "t pand a b;")), Contains("the order in which"));
  CHECK_THAT(warnings(tree_plan(events + "t or x; x wsp a s; y wsp b s; s lambda=1;")),
             Contains("the order in which"));
  CHECK(warnings(tree_plan(events + "t wsp a b;")).empty());
  CHECK_THAT(warnings(tree_plan(events + "t and a b; i insp1 t a;")), Contains("never restores"));
  CHECK_THAT(warnings(tree_plan("toplevel t; t lambda=1 phases=2 interval=1;")),
             Contains("no inspection lists it"));
}

}  // namespace upsetmc::system::test

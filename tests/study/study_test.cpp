#include "reading.hpp"

namespace upsetmc::study {
namespace {

/// Reads a small model, and returns what was understood as "key=identity".
Texts understood(const Point& point) {
  const Table keys = point.model().table({"size", "interval", "policy", "spare", "chance"});
  keys.at("size", "\"128 MiB\"").positive(Dimension::size);
  keys.get("interval", "2 h").quantity(Dimension::duration);
  keys.get("policy", "none").choice({"none", "double-chipkill"});
  keys.get("spare", "false").flag();
  keys.get("chance", "0").probability();
  Texts texts;
  for (const Reading& reading : point.readings())
    texts.push_back(reading.key + "=" + reading.identity);
  return texts;
}

std::string model_refusal(const std::string& text, const Texts& overrides = {}) {
  return refusal_of([&] { understood(study_of(text, overrides).point(0)); });
}

TEST_CASE("a study means the same however it is typed") {
  const Texts expected{"memory.size=8192", "memory.interval=2", "memory.policy=double-chipkill",
                       "memory.spare=true", "memory.chance=1e-5"};
  CHECK(understood(
            study_of(
                "[memory]\nsize = '1 KiB'\npolicy = 'double-chipkill'\nspare = true\nchance = 1e-5")
                .point(0)) == expected);
  CHECK(understood(study_of("[Memory] # it's “typed”\rSIZE\u00A0= “1KB”\rInterval = '120 min'\r"
                            "Policy = \"Double_Chipkill\"\rspare = True\rchance = 1E\u221205")
                       .point(0)) == expected);
  CHECK(understood(study_of("[memory]\nSize = '5 B'",
                            {"MEMORY.size=1 B", "memory.size = 1KiB", "memory.spare=yes",
                             "memory.policy=\"double chipkill\"", "memory.chance=0,00001"})
                       .point(0)) == expected);
}

TEST_CASE("an error names the file, line, cause and fix") {
  const std::vector<std::pair<std::string, std::string>> table{
      {"[memory]\n\nsise = 1",
       "study.toml:3: unknown key \"memory.sise\"; the nearest is memory.size,"},
      {"\n[memory]", "study.toml:2: memory.size is missing; add it, such as size = \"128 MiB\""},
      {"[memory]\nsize = 64",
       "study.toml:2: memory.size: 64 has no unit; write a size like \"128 MiB\", or in B"},
      {"[memory]\nsize = 64 MiB # big", "put words and quantities in quotes: size = \"64 MiB\""},
      {"[memory]\nsize = '0 B'", "study.toml:2: memory.size: \"0 B\" is zero"},
      {"[memory]\nsize = ['1 B']", "put the key under [sweep]"},
      {"[memory]\nsize = '1 B'\nSize = '1 B'", "study.toml:3: memory.size: the key is given twice"},
      {"[memory]\nsize = '1 B'\nsize = '1 B'", "give each key and table once"},
      {"[memory]\nsize = '1 B'\npolicy = 'non'", "unknown choice \"non\"; the nearest is none"},
      {"[memory]\nsize = '1 B'\nchance = 95", "is more than 1"},
      {"[memory]\nsize = '1 B'\nchance = nan", "is not a number"},
      {"[memory]\nsize = '1 B'\nspare = 2", "neither true nor false"},
      {"[memory]\nsize = \"1 B\nspare = 2", "study.toml:2: a quotation is not closed"},
      {"[memory]\nsize = \"C:\\data\"", "write paths with /"},
      {"[memory]\nsize = 5 µs", "study.toml:2: \"µ\" stands outside quotes"},
      {"[memory]\nsize =\n", "give the key a value"},
      {"[memroy]", "study.toml:1: unknown table \"memroy\"; the nearest is [memory]"},
      {"titel = 'a'\n[memory]", "study.toml:1: unknown key \"titel\"; only title may"},
      {"[memory]\n[system]", "study.toml:2: [memory] and [system] are both models"},
      {"[[memory]]", "not a table"},
      {"", "study.toml: the study has no model"},
      {"[memory]\n\"\\u001b[2J\" = 1", "\"memory.\\u001B[2J\""}};
  for (const auto& [text, message] : table) CHECK_THAT(model_refusal(text), Contains(message));
}

TEST_CASE("an override that cannot apply is refused at its flag") {
  const std::vector<std::pair<std::string, std::string>> table{
      {"memory.size=12", "--set memory.size: 12 has no unit"},
      {"memory.sise=1 B",
       "--set memory.sise: unknown key \"memory.sise\"; the nearest is memory.size"},
      {"size=1 B", "as in memory.size"},
      {"trials=5", "as in run.trials"},
      {"system.size=1 B", "--set system.size: unknown key"},
      {"memory.size.x=1", "memory.size is the single value \"1 B\""},
      {"memory.spare.2=1", "memory.spare is a list of 2, with no item \"2\""},
      {"memory=1", "memory is a table"},
      {"memory.size", "has no \"=\""},
      {"memory.size=", "there is no value"},
      {"memory..size=1", "is not a key"},
      {"memory.spare=[a, b]", "is not a TOML value"},
      {"memory.size='1 B'\nchance=1", "is not a TOML value"}};
  for (const auto& [text, message] : table) {
    CHECK_THAT(model_refusal("[memory]\nsize = '1 B'\nspare = [1, 2]", {text}),
               StartsWith("--set") && Contains(message));
  }
}

TEST_CASE("a quantity is echoed in the user's unit, in its usual spelling") {
  const auto echo = [](const std::string& text, Dimension dimension) {
    const Point point = study_of("[memory]", {"memory.key=" + text}).point(0);
    point.model().table({"key"}).at("key", "").quantity(dimension);
    return point.readings().at(0).text;
  };
  CHECK(echo("1e3sec", Dimension::duration) == "1000 s");
  CHECK(echo("1.00000001 Hours", Dimension::duration) == "1.00000001 h");
  CHECK(echo("1 yr", Dimension::duration) == "1 year");
  CHECK(echo("10 fit", Dimension::rate) == "10 FIT");
  CHECK(echo("50 FIT/Mb", Dimension::upset_rate) == "50 FIT/Mbit");
  CHECK(echo("1 Gbit", Dimension::size) == "128 MiB");
}

TEST_CASE("quoted names and long text may hold any letter") {
  const Study study = study_of("title = \"\"\"é\\\n  Ωぁ\"\"\"\n[memory]\n'é'.\"ぁ\" = 1");
  CHECK(study.resolved_text() == "title = \"éΩぁ\"\n\n[memory]\n\"é\" = { \"ぁ\" = 1 }\n");
}

TEST_CASE("a title is any text") {
  for (const std::string title : {"1.50", "[draft] \"A\" = b #3", "\"a\" or \"b\"", ""}) {
    const Study study = study_of("title = 'old'\n[memory]", {"title=" + title});
    CHECK(study.title() == title);
    CHECK(study_of(study.resolved_text()).title() == title);
  }
  CHECK(study_of("[memory]", {"title='in quotes'"}).title() == "in quotes");
  CHECK(study_of("[memory]", {"Title=\"in quotes\""}).title() == "in quotes");
}

TEST_CASE("the user's own names keep their order and case, and unread keys are listed") {
  const Point point =
      study_of("[run]\nseed = 1\n[system.parts]\nz = {Rate = 1, Note = 2}\nA.rate = 3\na.rate = 4",
               {"system.parts.a.rate=5", "system.parts.\"x.y\".rate=6"})
          .point(0);
  Texts read;
  for (const auto& [name, part] : point.model().table({"parts"}).at("parts", "").entries()) {
    const Value rate = part.table({"rate", "note"}).at("rate", "1");
    read.push_back(rate.key() + "=" + rate.text());
  }
  CHECK(read == Texts{"system.parts.z.rate=1", "system.parts.A.rate=3", "system.parts.a.rate=5",
                      "system.parts.x.y.rate=6"});
  Texts unread;
  for (const auto& [key, origin] : point.unread()) unread.push_back(located(origin, key));
  CHECK(unread == Texts{"study.toml:2: run.seed", "study.toml:4: system.parts.z.note"});
}

TEST_CASE("a file's reading covers its contents") {
  const auto identity = [](const std::string& contents) {
    const Point point = study_of("[memory]\nnet = 'n.txt'", {}, {{"n.txt", contents}}).point(0);
    point.model().table({"net"}).at("net", "").file();
    return point.readings().at(0).identity;
  };
  CHECK(identity("a\n") == identity("a\r\n"));
  CHECK(identity("a\n") != identity("b\n"));
}

TEST_CASE("a study past a limit is refused") {
  CHECK(study_refusal("[memory]\na = " + repeated("[", 30) + repeated("]", 30)) == "accepted");
  for (const std::string& text :
       {"a = " + repeated("[", 100'000), "a = " + repeated("{a=", 40),
        repeated("a.", 100'000) + "a = 1", "[" + repeated("'a'.", 100'000) + "a]",
        repeated("a.", 20) + "a = " + repeated("[", 20) + repeated("]", 20)}) {
    CHECK_THAT(study_refusal("[memory]\n" + text),
               StartsWith("study.toml:2:") && Contains("limit of 32"));
  }
  CHECK_THAT(study_refusal("[memory]", {"memory" + repeated(".a", 40) + "=1"}),
             Contains("limit of 32"));
  CHECK_THAT(study_refusal("[memory]\na = [" + repeated("1,", 1'000'000) + "]"),
             Contains("limit of 1,000,000 values"));
  CHECK_THAT(study_refusal("[memory]" + std::string(16U << 20U, ' ')), Contains("limit of 16 MiB"));
}

}  // namespace
}  // namespace upsetmc::study

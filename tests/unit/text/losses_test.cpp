#include "unit/checks.hpp"

namespace signgate::test {
namespace {

std::string losses_for(const std::string& model, const std::string& text,
                       const std::string& keys = "") {
  const std::string file =
      Rig::one(model, "messages: {m: {text: '" + text + "'}}\n" + keys, "baud: 9600");
  CHECK(errors_in(file) == Words{});
  return join(warnings_in(file), "\n");
}

}  // namespace

TEST_CASE("check names whatever a sign draws otherwise than it was written") {
  const std::string wide = "This line is much too wide for one row";
  const std::array<std::string, 4> cases[] = {
      {"titan", "ONE\\nTWO", "format: 2", "its 2 lines are joined into 1"},
      {"titan", "<large>JAM", "format: 1", "'JAM' is drawn 7 pixels high"},
      {"titan", "<large>A\\n<normal>B", "", "'B' is drawn 15 pixels high"},
      {"titan", "Ab<large>Cd", "", "'Ab' is drawn 15 pixels high"},
      {"titan", "<small>Hello", "", "'Hello' is drawn 7 pixels high"},
      {"titan", "<tall>Hi", "", "'Hi' is drawn 15 pixels high"},
      {"titan", "<bottom>Hi", "", "<bottom> is shown as <top>"},
      {"titan", wide, "", "is too wide to stand, so it scrolls"},
      {"alpha-classic", "<left>ONE\\n<center>TWO", "", "'TWO' is aligned like the line above"},
      {"alpha-classic", "ONE\\n<scroll>TWO", "", "'ONE' scrolls"},
      {"alpha-classic", "<effect twinkle><scroll>A", "", "'A' does not scroll"},
      {"alpha-classic", "<bottom>A\\nB", "", "<bottom> is left out"},
      {"alpha-classic", "<top><tall>A", "", "<top> is shown as <middle>"},
      {"alpha-classic", "<hold 6>A", "", "<hold 6> is cut to about 4 seconds"},
      {"alpha-classic", "A", "rotate_every: 12s", "'rotate_every' becomes 9s"},
      {"inview-p42", "A", "rotate_every: 1700ms", "'rotate_every' becomes 2s"},
      {"betabrite", wide, "", "scrolls"},
      {"betabrite", "<effect snow>" + wide, "", "is wider than the sign"},
      {"inview-p42", "<bottom>A\\nB", "", "<bottom> is left out"},
      {"inview-p42", "<time> <date> <date> <date>", "", "is wider than the sign"},
      {"inview-p72", wide, "", "so it is wrapped"},
      {"ald118", "<right>Hi", "", "<right> is shown at the left"},
      {"ald118", "<center>Hi", "", "<center> is shown at the left"},
      {"inview-p44", "<left>Parts<right>12", "", "a line has only one alignment"},
      {"titan", "Parts<right>12", "", "a line has only one alignment"},
      {"alpha-classic", "<left>A\\n<right>B", "", "<right> is taken as <center>"},
      {"ald118", "<bottom>Hi", "size: 96x16", "<bottom> is left out"},
      {"ald118", "<flash>Guard open on press 2", "", "<flash> is left out, as the text scrolls"},
      {"inview-p22", "{v}", "variables: {v: {colors: {5: green}}}", "colours are shown as red"},
      {"titan", "{v}", "variables: {v: {labels: {0: Стоп}}}", "'Стоп' is shown as 'Stop'"},
      {"inview-p42", "{v}", "variables: {v: {labels: {0: OK, 1: " + wide + "}}}",
       "is wider than the sign"},
      {"inview-p42", "{v}", "variables: {v: {placeholder: " + wide + "}}",
       "is wider than the sign"},
      {"inview-p42", "123456789012{v}", "variables: {v: {labels: {0: RUNNING, 1: ЩЩЩЩ}}}",
       "is wider than the sign"},
      {"ald118", "Oil pressure: {v}", "variables: {v: {decimals: 1}}", "0.0' is wider"},
      {"ald118", "Line down {v}", "variables: {v: {format: 'h:mm:ss'}}", "0:00:00' is wider"},
      {"titan", "{v}", "variables: {v: {labels: {0: 故障}}}", "'故障' is shown as '??"},
      {"titan", "{v}", "variables: {v: {placeholder: Ø}}", "is shown as 'O'"},
      {"inview-p42", "{v}", "colons: false\nvariables: {v: {format: 'm:ss'}}", "as '0.00'"}};
  for (const auto& each : cases) {
    const std::string losses = losses_for(each[0], each[1], each[2]);
    CHECK_MESSAGE(mentions(losses, each[3]), each[0], " ", each[1], ": ", losses);
  }
}

TEST_CASE("check is silent on a text that every sign draws as it is written") {
  for (const std::string model : {"inview-p44", "alpha-4000", "alpha-classic", "titan", "ald118"}) {
    for (const std::string text :
         {"JAM", "<green><flash>Parts {v}", "<left>A", "<left>A<left>B", "<time>",
          "<scroll>This line is much too wide for any sign at all"})
      CHECK_MESSAGE(losses_for(model, text, "variables: {v: {}}") == "", model, " ", text);
  }
}

TEST_CASE("check names the same for each text of an alarm list") {
  const std::string table =
      "alarms: {t: {topic: a, rows: [{bit: 0, text: Guard open}, {bit: 1, text: Tür}, {bit: 2, "
      "text: Стоп}]}}";
  const auto losses = [&](const std::string& model, const std::string& keys) {
    return join(warnings_in(Rig::one(model, "messages: {m: {each: t, " + keys + "}}") + table));
  };
  CHECK(mentions(losses("inview-p72", "text: '<hold 30>{text}'"), "cut to 5 seconds"));
  CHECK(mentions(losses("inview-p44", "order: oldest"), "is shown as \"Stop\""));
  CHECK(mentions(losses("inview-p22", "acknowledged: '<yellow>{text}'"), "shown as red"));
}

TEST_CASE("a character that the sign lacks is found however far down the table it is") {
  std::string rows;
  int code = 0;
  for (const std::string& letter : split("ä ö ü é è ê à â ç ñ Ä Ö Ü É ï î Ж", ' '))
    rows += fmt::format("{{code: {}, text: {}}}, ", ++code, letter);
  const std::string file = Rig::one("alpha-classic", "messages: {m: {each: t}}") +
                           "alarms: {t: {topic: a, rows: [{code: 99, text: Guard open}, " + rows +
                           "]}}";
  CHECK(mentions(join(warnings_in(file)), "\"Ж\" is shown as"));
}

TEST_CASE("the characters of a table's own columns are checked as its texts are") {
  const auto losses = [](const std::string& text) {
    return join(warnings_in(Rig::one("titan", "messages: {m: {each: t, text: '" + text + "'}}") +
                            "alarms: {t: {topic: a, rows: [{code: 1, text: Guard open, area: A}, "
                            "{code: 2, text: Oil, area: Жб}, {code: 3, text: Ж, area: B}]}}"));
  };
  CHECK(mentions(losses("{area} {text}"), "\"Жб\" is shown as"));
  CHECK(mentions(losses("{text}"), "\"Ж\" is shown as"));
  CHECK(!mentions(losses("{text}"), "Жб"));
}

TEST_CASE("a label that a message's condition rules out does not count towards its width") {
  const auto losses = [](const std::string& value) {
    return warnings_in(
        Rig::one("inview-p42",
                 "variables: {v: {labels: {0: OK, 1: WAITING FOR MATERIAL}}}\n"
                 "messages: {m: {text: 'Line state {v}', when: {variable: v, equals: " +
                     value + "}}}"));
  };
  CHECK(losses("0") == Words{});
  CHECK(mentions(join(losses("[0, 1]")), "is wider than the sign"));
}

}  // namespace signgate::test

#include "unit/checks.hpp"

namespace signgate::test {
namespace {

std::string warnings_for(const std::string& keys, const std::string& more = "") {
  const std::string file = Rig::one("inview-p44", keys) + more;
  CHECK(errors_in(file) == Words{});
  return join(warnings_in(file), "\n");
}

}  // namespace

TEST_CASE("markup where only plain text is taken gets a warning") {
  const auto everywhere = [](const std::string& text) {
    return Words{warnings_for("variables: {v: {labels: {1: '" + text + "'}}}"),
                 warnings_for("variables: {v: {labels: {default: '" + text + "'}}}"),
                 warnings_for("variables: {v: {placeholder: '" + text + "'}}"),
                 warnings_for("messages: {m: {each: t}}",
                              "alarms: {t: {topic: a, rows: [{text: '" + text + "'}]}}")};
  };
  for (const std::string& warning : everywhere("<red>STOP"))
    CHECK_MESSAGE(mentions(warning, "'<red>STOP' is shown as it stands"), warning);
  for (const char* plain : {"STOP", "<5 bar", "<OFF>", "a < b", "<<< EXIT"})
    CHECK(everywhere(plain) == Words(4));
  CHECK(mentions(warnings_for("variables: {v: {labels: {1: 'Line {n}'}}}"), "as it stands"));
}

TEST_CASE("two bounds that leave their value to no message get a warning") {
  const auto with = [](const Words& conditions) {
    std::string keys = "variables: {v: {topic: t}}\nmessages:";
    for (const std::string& when : conditions)
      keys += fmt::format("\n  m{}: {{text: X, when: {{{}}}}}", &when - conditions.data(), when);
    return warnings_for(keys);
  };
  for (const std::string subject : {"topic: t", "variable: v", "expr: v + 1"}) {
    const std::string above = subject + ", above: 90";
    const std::string below = subject + ", below: 90";
    CHECK(mentions(with({above, below}), "at exactly 90, neither 'm0' nor 'm1' is active"));
    CHECK(mentions(with({below + ", above: 5", above}), "neither 'm1' nor 'm0'"));
    CHECK(with({above, subject + ", at_most: 90"}).empty());
    CHECK(with({above, below, subject + ", equals: 90"}).empty());
    // A deadband does not help a value that is rising.
    CHECK(mentions(with({above + ", deadband: 2", below}), "at exactly 90"));
    CHECK(with({above, "topic: other, below: 90"}).empty());
    const auto running = [](const std::string& test) {
      return "all: [{topic: r}, {" + test + "}]";
    };
    CHECK(mentions(with({running(above), running(below)}), "at exactly 90"));
    CHECK(mentions(with({above, "not: {" + subject + ", at_least: 90}"}), "at exactly 90"));
    const std::string band = fmt::format("all: [{{{}}}, {{{}, below: 100}}]", above, subject);
    CHECK(mentions(with({band, below}), "at exactly 90"));
    CHECK(with({above, "not: {" + above + "}", below}).empty());
    CHECK(with({fmt::format("any: [{{{}}}, {{{}}}]", above, below)}).empty());
  }
  CHECK(mentions(with({"expr: v > 90", "expr: v < 90"}), "at exactly 90, neither 'm0' nor 'm1'"));
  CHECK(mentions(with({"expr: v < -5", "variable: v, above: -5"}), "at exactly -5, neither 'm1'"));
  CHECK(with({"expr: v > 90", "expr: v <= 90"}).empty());
  CHECK(with({"expr: v > 90", "expr: v < 90", "topic: t, equals: 90"}).empty());
  CHECK(with({"expr: v > 0", "expr: v < 0", "not: {variable: v}"}).empty());
  CHECK(with({"expr: v != 90", "expr: v != 90"}).empty());
}

TEST_CASE("what works only elsewhere in the file, and would never match, gets a warning") {
  for (const std::string keys : {"variables: {v: {topic: 'x/{machine}/n'}}",
                                 "messages: {m: {text: X, when: {not: {topic: 'x/{machine}/n'}}}}",
                                 "bindings: [{topic: 'x/{machine}/n', command: hide}]"})
    CHECK(mentions(warnings_for(keys), "'{machine}' stands for any level only in an alarm table"));
  CHECK(mentions(warnings_for("messages: {m: {text: X, when: {topic: t, equals: 1..3}}}"),
                 "equals takes no range"));
}

}  // namespace signgate::test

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
  for (const char* plain : {"STOP", "<5 bar", "<OFF>", "a < b"})
    CHECK(everywhere(plain) == Words(4));
  CHECK(mentions(warnings_for("variables: {v: {labels: {1: 'Line {n}'}}}"), "as it stands"));
}

}  // namespace signgate::test

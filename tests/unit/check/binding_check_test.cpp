#include "unit/checks.hpp"

namespace signgate::test {
namespace {

std::string warnings_of_binding(const std::string& binding) {
  const std::string file = Rig::one("inview-p22",
                                    "variables: {count: {}}\n"
                                    "messages: {drill: {text: X, when: manual}, run: {text: Y}}\n"
                                    "bindings: [{topic: t, " +
                                        binding + "}]") +
                           "variables: {goal: {}}";
  CHECK(errors_in(file) == Words{});
  return join(warnings_in(file), "\n");
}

}  // namespace

TEST_CASE("check warns of a binding that cannot do what it says") {
  const std::pair<std::string, const char*> cases[] = {
      {"raise, args: {message: dril}", "raise will be rejected: unknown message 'dril'; did you"},
      {"lower, args: {message: run}", "only one with 'when: manual'"},
      {"show, args: {markup: '<orange>$value'}", "unknown tag 'orange'"},
      {"show, args: {markup: '{cuont}'}", "did you mean 'count'?"},
      {"show, args: {markup: '<green>$value'}", "colours are shown as red"},
      {"show", "give either text or markup"},
      {"show, args: {text: a, schedule: nope}", "unknown schedule 'nope'"},
      {"show, args: {text: $Value}", "only $value stands for the payload"},
      {"show, args: {text: '<red>$value'}", "give it as 'markup'"},
      {"show, args: {text: " + std::string(200, 'x') + "}", "the sign has 100 for it"}};
  for (const auto& each : cases) {
    const std::string warnings = warnings_of_binding("command: " + each.first);
    CHECK_MESSAGE(mentions(warnings, each.second), warnings);
  }
}

TEST_CASE("check passes a binding that can") {
  for (const std::string good :
       {"raise, args: {message: drill}", "raise, args: {message: $value}",
        "show, args: {markup: '{count}/{goal} $value'}", "show, args: {text: $value}",
        "show, args: {text: 12}", "download, args: {slot: 9, markup: '{7}'}", "hide"})
    CHECK(warnings_of_binding("command: " + good) == "");
}

}  // namespace signgate::test

#include "unit/checks.hpp"

namespace signgate::test {
namespace {

/// What a variable shows after these payloads, and the last error.
std::pair<std::string, std::string> after_payloads(const std::string& keys, const Words& payloads) {
  Rig rig(Rig::one("inview-p44", "variables: {v: {topic: plant/v, " + keys + "}}"));
  for (const std::string& payload : payloads) rig.publish("plant/v", payload);
  const Json state = rig.state();
  return {state["variables"]["v"]["text"],
          state["last_error"].is_null() ? "" : text_of(state["last_error"]["message"])};
}

std::string shown_for(const std::string& keys, const Words& payloads) {
  const auto [text, error] = after_payloads(keys, payloads);
  CHECK(error == "");
  return text;
}

}  // namespace

TEST_CASE("every spelling of a value means the same") {
  for (const char* twelve : {"12", "12.0", "\"12\"", "012", "1.2e1", " 12\r\n", "\uFEFF12"})
    CHECK(shown_for("", {twelve}) == "12");
  for (const char* one : {"1", "1.0", "true", "True", "ON", "\"on\""})
    CHECK(shown_for("labels: {0: STOP, 1: RUN}", {one}) == "RUN");
  CHECK(shown_for("labels: {0: STOP}", {"0", "7"}) == "7");
  CHECK(shown_for("labels: {0: STOP, default: '?'}", {"7"}) == "?");
  CHECK(shown_for("", {"12345678901234567891"}) == "12345678901234567891");
  CHECK(shown_for("path: kpi.oee, scale: 100, decimals: 1",
                  {R"({"kpi": {"oee": 0.857, "quality": 0}})"}) == "85.7");
  CHECK(shown_for("path: 'tags[1]'", {R"({"tags": [1, "2"]})"}) == "2");
  CHECK(shown_for("path: Line1.Rate", {R"({"Line1.Rate": 3})"}) == "3");
  CHECK(shown_for("type: text", {"20\xB0"
                                 "C"}) == "20°C");
}

TEST_CASE("a batch of tags is read by id, newest first, with its quality") {
  const std::string keys = "path: 'values[id=L1.Rate[2]].v'";
  const auto batch = [](const char* items) { return dump({{"values", json(items)}}); };
  const std::string five = batch(
      "[{'id': 'x', 'v': 1}, {'id': 'L1.Rate[2]', 'v': 5, 'q': true, 't': 20}, {'id': "
      "'L1.Rate[2]', 'v': 4, 'q': true, 't': 10}]");
  CHECK(shown_for(keys, {five}) == "5");
  CHECK(shown_for(keys, {five, batch("[{'id': 'x', 'v': 2}]")}) == "5");
  for (const char* bad : {"false", "0", "'Bad_Stale'", "'Uncertain'", "24"}) {
    CHECK(shown_for(keys, {five, batch(fmt::format("[{{'id': 'L1.Rate[2]', 'v': 0, 'q': {}}}]", bad)
                                           .c_str())}) == "--");
  }
  CHECK(shown_for("path: x, quality: ok", {R"({"x": 1, "ok": 192})"}) == "1");
  CHECK(shown_for("path: x, quality: ok", {R"({"x": 1, "ok": "no"})"}) == "--");
  CHECK(shown_for("", {"5", "null"}) == "--");
}

TEST_CASE("a path finds its value in objects and lists of any size") {
  for (const int size : {3, 16, 17, 300}) {
    Json object;
    Json list;
    for (int i = 0; i < size; ++i) {
      object[fmt::format("k{}", i)] = i * 10;
      list.push_back({{"n", i}, {"v", -i}});
    }
    const std::string payload = dump({{"o", object}, {"l", list}});
    const int last = size - 1;
    const auto shown = [&](const std::string& path) {
      return shown_for("path: '" + path + "'", {payload});
    };
    CHECK(shown(fmt::format("o.k{}", last)) == std::to_string(last * 10));
    CHECK(shown(fmt::format("l[0{}].v", last)) == std::to_string(-last));
    CHECK(shown(fmt::format("l[n={}].v", last)) == std::to_string(-last));
    CHECK(shown(fmt::format("l[n={}].v", size)) == "--");
  }
  CHECK(shown_for("path: a", {R"({"a": 1, "a": 2})"}) == "2");
  CHECK(shown_for("path: a", {R"({"a": 1, "total": 123456789012345678901234})"}) == "1");
  CHECK(shown_for("path: a", {R"({"a": 1, "b": )" + std::string(63, '[') + "1" +
                              std::string(63, ']') + "}"}) == "1");
}

TEST_CASE("an unreadable payload changes nothing, and is reported with its topic and cause") {
  const std::tuple<std::string, std::string, const char*> cases[] = {
      {"", "five", "not a number"},
      {"", "", "not a number"},
      {"", "NaN", "not a number"},
      {"", R"({"a": 1})", "give a 'path'"},
      {"path: a", "{\"a\": ", "not valid JSON"},
      {"path: a", R"({"b": 1})", "has no 'a'"},
      {"path: a", R"({"a": [1]})", "not to one value"},
      {"path: a", std::string(65, '[') + std::string(65, ']'), "deeper than 64"},
      {"path: a", std::string(2048 * 1024 + 1, '1'), "2048 KiB"},
      {"", std::string(256 * 1024 + 1, '1'), "256 KiB"}};
  for (const auto& [keys, payload, cause] : cases) {
    const auto [text, error] = after_payloads(keys, {keys.empty() ? "5" : R"({"a": 5})", payload});
    CHECK(text == "5");
    CHECK(error.starts_with("plant/v: "));
    CHECK(mentions(error, cause));
  }
}

TEST_CASE("conditions test a topic or a variable") {
  Rig rig(Rig::one(
      "inview-p44",
      R"(variables: {t: {topic: t, scale: 0.1, stale_after: 5s}, mode: {topic: mode, labels: {2: SETUP}}}
messages:
  hot: {text: a, when: {variable: t, above: 24}}
  band: {text: b, when: {variable: t, above: 10, below: 20}}
  setup: {text: c, when: {variable: mode, equals: SETUP}}
  fault: {text: d, when: {topic: 'cell/+/status', path: code, equals: 7}}
  blind: {text: e, when: {variable: t, missing: true}})"));
  CHECK(rig.state()["active"] == json("['blind']"));
  rig.publish("t", "150");
  rig.publish("mode", "2.0");
  rig.publish("cell/a/status", R"({"code": "7"})");
  CHECK(rig.state()["active"] == json("['band', 'setup', 'fault']"));
  rig.publish("t", "241");
  rig.publish("mode", "1");
  rig.publish("cell/a/status", R"({"code": 0})");
  rig.run_for(6s);
  CHECK(rig.state()["active"] == json("['hot', 'blind']"));
}

}  // namespace signgate::test

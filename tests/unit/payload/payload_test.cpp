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

TEST_CASE("a blank payload where a path expects JSON is an error, and changes nothing") {
  for (const char* blank : {" ", "\r\n", "\t"}) {
    const auto [text, error] = after_payloads("path: a", {R"({"a": 1})", blank});
    CHECK(text == "1");
    CHECK(mentions(error, "JSON"));
  }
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
      {"", "1,500", "could mean 1500 or 1.500"},
      {"", "3B", "not a number"},
      {"", "12:30", "not a number"},
      {"", R"({"a": 1})", "give a 'path'"},
      {"path: a", "{\"a\": ", "not valid JSON"},
      {"path: a", R"({"a": 1 "b": 2})", "not valid JSON"},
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

TEST_CASE("quality is read as OPC UA writes it, or as the plant file says") {
  const auto with_status = [](const std::string& status) {
    return shown_for("path: Value",
                     {R"({"Value": 5})", R"({"Value": 0, "StatusCode": )" + status + "}"});
  };
  for (const char* bad : {R"({"Code": 2147811328})", "2147811328", "-2147155968", "1073741824",
                          R"("0x80050000")", R"({"Symbol": "BadTimeout"})", R"("Uncertain")"})
    CHECK(with_status(bad) == "--");
  for (const char* good : {"0", R"({"Code": 0})", "{}", "null", "3145728", R"("GoodClamped")"})
    CHECK(with_status(good) == "0");
  CHECK(shown_for("path: Value", {R"({"Value": 5})", R"({"StatusCode": 2147811328})"}) == "--");
  CHECK(shown_for("path: Value.Body", {R"({"Value": {"Body": 0}, "StatusCode": 2147811328})"}) ==
        "--");
  CHECK(shown_for("path: x, quality: StatusCode.Code", {R"({"x": 7})"}) == "7");
  CHECK(shown_for("path: val, quality: qc, good: [2, 3]", {R"({"val": 42, "qc": 3})"}) == "42");
  CHECK(shown_for("path: val, quality: qc, good: [2, 3]", {R"({"val": 42, "qc": 1})"}) == "--");
  CHECK(shown_for("path: v, good: 0", {R"({"v": 42, "q": 0})"}) == "42");

  const std::string only_data = R"({"quality": 0, "value": 5.2})";
  const auto [text, error] = after_payloads("path: value", {only_data});
  CHECK(text == "--");
  CHECK(mentions(error, "'quality: off'"));
  CHECK(shown_for("path: value, quality: off", {only_data}) == "5.2");
}

TEST_CASE("a word or a number for no value shows the placeholder, until there is one again") {
  for (const char* nothing : {"nan", "-NaN", "unknown", "None", "unavailable", "N/A", "inf", "---",
                              "3.4028235e38", "\"NaN\""}) {
    for (const char* keys : {"", "labels: {21: OK, default: FAULT}", "bit: 0"})
      CHECK_MESSAGE(shown_for(keys, {"21", nothing}) == "--", std::string(nothing));
    CHECK(after_payloads("", {"21", nothing, "garbage"}).first == "--");
    CHECK(shown_for("", {"21", nothing, "21"}) == "21");
  }
  CHECK(shown_for("type: text", {"None"}) == "None");
  CHECK(shown_for("labels: {none: Idle}", {"None"}) == "Idle");
  CHECK(shown_for("no_value: [-9999, ERR]", {"21", "-9999.0"}) == "--");
  for (const char* spelling : {"-999.9000244140625", "-999,9", "-999.9 °C"})
    CHECK(shown_for("no_value: -999.9", {"21", spelling}) == "--");
  CHECK(shown_for("path: t, no_value: [-9999, ERR]", {R"({"t": 21})", R"({"t": "err"})"}) == "--");

  Rig rig(Rig::one("titan",
                   "variables: {v: {topic: v}}\nmessages: {hot: {text: a, when: {topic: v, above: "
                   "20}}, is: {text: b, when: {topic: v, equals: 21}}}"));
  rig.publish("v", "21");
  rig.publish("v", "nan");
  rig.restart(true);
  CHECK(rig.state()["variables"]["v"]["quality"] == "bad");
  CHECK(rig.state()["active"] == json("['hot', 'is']"));
  CHECK(rig.state()["unverified"] == json("['hot', 'is']"));
  for (const char* word : {"fine", "nan"}) rig.publish("v", word);
  CHECK(rig.state()["active"] == json("['hot']"));
}

TEST_CASE("what firmware prints for JSON loses none of its values") {
  for (const char* payload : {R"({"jam":true,"temp":nan})", R"({"temp":-Infinity,"jam":True})",
                              "{'jam': True, 'temp': None}", R"({"temp":,"jam":01,})",
                              R"({"jam":true,"temp":1.#QNAN})"}) {
    CHECK(shown_for("path: jam", {payload}) == "1");
    CHECK(shown_for("path: temp", {R"({"temp": 20})", payload}) == "--");
  }
  CHECK(shown_for("path: a", {"{\"a\": 5}\0\0junk"s}) == "5");
  CHECK(shown_for("path: a, type: text", {R"({"a": "nan, True", "b": nan})"}) == "nan, True");
}

TEST_CASE("a number is rounded as people round, without the dust of a float") {
  CHECK(shown_for("", {"23.100000381469727"}) == "23.1");
  CHECK(shown_for("path: a", {R"({"a": 23.100000381469727})"}) == "23.1");
  CHECK(shown_for("decimals: 0", {"22.5"}) == "23");
  CHECK(shown_for("decimals: 0", {"-22.5"}) == "-23");
  CHECK(shown_for("decimals: 2", {"0.605"}) == "0.61");
  CHECK(shown_for("decimals: 2", {"0.6049"}) == "0.60");
  CHECK(shown_for("decimals: 1, scale: 0.01", {"100.5e1"}) == "10.1");
  CHECK(shown_for("scale: 0.1, offset: -40", {"403"}) == "0.3");
  CHECK(shown_for("", {"500,20"}) == "500.2");
  CHECK(shown_for("", {"20.6 ℃"}) == "20.6");
}

TEST_CASE("a path goes on inside a string, and a string ends at its NUL") {
  CHECK(shown_for("path: data.temp", {R"({"data": "{\"temp\": 21.5}"})"}) == "21.5");
  CHECK(shown_for("path: 'tags[id=a].v'", {R"("{\"tags\": [{\"id\": \"a\", \"v\": 3}]}")"}) == "3");
  CHECK(shown_for("type: text", {"Z\0C1234"s}) == "Z");
  CHECK(shown_for("type: text, path: a", {R"({"a": "Z\u0000C1234"})"}) == "Z");
  CHECK(shown_for("type: text, path: a", {"{\"a\": \"Z\0C1234\"}"s}) == "Z");
}

TEST_CASE("many sensors share a topic, and a message may hold only some keys") {
  const Words sensors{R"({"id": 7, "temp": 1})", R"({"id": 183, "temp": 21})", R"({"id": 9})",
                      R"({"id": 183, "rain": 0})", R"({"model": "x"})"};
  CHECK(shown_for("path: '[id=183].temp'", sensors) == "21");
  CHECK(shown_for("path: a", {R"({"a": 5})", R"({"b": 1})"}) == "5");
  CHECK(mentions(after_payloads("path: a", {R"({"b": 1})"}).second, "has no 'a'"));

  Rig rig(
      Rig::one("titan", "bindings: [{topic: t, path: note, command: show, args: {text: $value}}]"));
  for (const char* payload : {R"({"note": "Hi"})", R"({"other": 1})"}) rig.publish("t", payload);
  rig.run_for(2s);
  CHECK(rig.results.size() == 1);
}

TEST_CASE("a late batch is ignored, and a source whose clock was set back recovers") {
  Rig rig(Rig::one(
      "titan",
      "variables: {v: {topic: t, path: 'values[id=v].v'}, w: {topic: t, path: 'values[id=w].v'}}"));
  const auto send = [&](const char* id, int value, Duration ago) {
    const WallTime stamp = rig.plant().wall_time() - ago;
    rig.publish("t",
                dump({{"values", {{{"id", id}, {"v", value}, {"t", unix_milliseconds(stamp)}}}}}));
    rig.run_for(500ms);
    return rig.state()["variables"][id]["value"];
  };
  CHECK(send("v", 1, 0s) == 1);
  CHECK(send("v", 7, 1500ms) == 7);  // half a second before the last
  CHECK(send("v", 1, 0s) == 1);
  CHECK(send("w", 1, 2h) == 1);  // another tag has its own age
  CHECK(send("w", 2, 0s) == 2);
  for (int minute = 60; minute > 50; --minute) CHECK(send("v", minute, minute * 1min) == 1);
  for (int live = 2; live < 30; ++live) {
    CHECK(send("v", live, 0s) == live);
    CHECK(send("v", 0, 1h) == live);
  }
  CHECK(send("v", 40, 0s) == 40);
  CHECK(send("w", 3, 1h) == 2);
  send("v", 41, 1h);
  CHECK(send("v", 42, 1h) == 42);
  CHECK(rig.state()["variables"]["w"]["value"] == 3);  // it is sent only on change

  CHECK(send("v", 43, -24h) == 43);
  CHECK(send("v", 44, 0s) == 44);
}

TEST_CASE("a lone late reading that says otherwise leaves a condition unverified") {
  Rig rig(Rig::one("titan", "messages: {jam: {text: JAM, when: {topic: t, path: v}}}"));
  for (const auto& [payload, unverified] :
       {std::pair(R"({"v": 0, "t": "2026-12-20T12:00:00Z"})", "[]"),
        std::pair(R"({"v": 0, "t": "2026-12-20T11:00:00Z"})", "[]"),
        std::pair(R"({"v": 1, "t": "2026-12-20T10:00:00Z"})", "['jam']"),
        std::pair(R"({"v": 0, "t": "2026-12-20T12:00:03Z"})", "[]")}) {
    rig.publish("t", payload);
    CHECK(rig.state()["active"] == Json::array());
    CHECK(rig.state()["unverified"] == json(unverified));
  }
}

TEST_CASE("a bit of a word feeds a variable or a condition") {
  CHECK(shown_for("bit: 3", {"8"}) == "1");
  CHECK(shown_for("bit: 3", {"7.0"}) == "0");
  CHECK(shown_for("bit: 15", {"-32768"}) == "1");
  CHECK(shown_for("bit: 63", {"-1"}) == "1");
  CHECK(shown_for("bit: 0", {"18446744073709551615"}) == "1");
  CHECK(shown_for("bit: 0, path: w", {R"({"w": 9007199254740993})"}) == "1");
  CHECK(shown_for("bit: 4, labels: {0: Shut, 1: Open}", {"16#0010"}) == "Open");
  const auto [text, error] = after_payloads("bit: 3", {"8", "2.5"});
  CHECK(text == "1");
  CHECK(mentions(error, "not a whole number"));

  Rig rig(Rig::one("titan", R"(variables: {w: {topic: w}, b: {topic: w, bit: 1}}
messages:
  set: {text: a, when: {topic: w, bit: 3}}
  clear: {text: b, when: {topic: w, bit: 3, equals: 0}}
  of_word: {text: c, when: {variable: w, bit: 0}}
  of_bit: {text: d, when: {variable: b}})"));
  for (const auto& [word, active] :
       {std::pair("9", "['set', 'of_word']"), std::pair("0.5", "['set', 'of_word']"),
        std::pair("2", "['clear', 'of_bit']")}) {
    rig.publish("w", word);
    rig.restart(true);
    CHECK(rig.state()["active"] == json(active));
  }
}

TEST_CASE("JSON that has lost its quotes is not shown as a text") {
  Rig rig(Rig::one("titan"));
  for (const char* eaten :
       {"{text:Break,ttl:2}", "'{text:Break}'", "{'text': 'Break'}", "{ ttl: 2, text: x }"})
    CHECK(mentions(rig.command("show", eaten)["error"]["message"], "double quotes"));
  for (const char* text : {"{Hi}", "{Line 1: stop}"})
    CHECK(rig.command("show", text)["status"] == "confirmed");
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

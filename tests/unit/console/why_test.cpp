#include "console/views.hpp"
#include "unit/checks.hpp"

namespace signgate::test::why {

struct Sign : Rig {
  explicit Sign(const std::string& message, const std::string& top = "")
      : Rig(top + one("inview-p44", "messages: {m: {" + message + "}}")) {
    run_for(1s);
  }

  Json row() {
    for (const Json& it : console::messages_view(plant(), *plant().find("sign"), now)) {
      if (it["name"] == "m") return it;
    }
    return nullptr;
  }
  /// As "text = truth: value (remark) [parts]".
  std::string why() { return words_of(row()["why"]); }
  std::string after(const std::string& topic, const std::string& payload) {
    publish(topic, payload);
    run_for(2s);
    return why();
  }

  static std::string words_of(const Json& part) {
    std::string words = part["text"];
    if (part.contains("truth")) words += " = " + dump(part["truth"]);
    if (part.contains("value")) words += ": " + text_of(part["value"]);
    if (part.contains("remark")) words += " (" + text_of(part["remark"]) + ")";
    Words parts;
    for (const Json& it : part["parts"]) parts.push_back(words_of(it));
    return parts.empty() ? words : words + " [" + join(parts, "; ") + "]";
  }
};

TEST_CASE("a test of a topic has its value and its age, or says that nothing has come") {
  Sign sign("text: X, when: {topic: m, equals: 2}");
  CHECK(sign.why() == "m equals 2 = null (nothing has come from its source yet)");
  CHECK(sign.after("m", "1") == "m equals 2 = false: 1");
  CHECK(sign.row()["why"]["age_ms"] == 2000);
  CHECK(sign.after("m", "null") == "m equals 2 = false: 1 (its last message had no good value)");
  CHECK(sign.after("m", "2") == "m equals 2 = true: 2");
}

TEST_CASE("a wrong path is not blamed on silence, and a manual message names real commands") {
  Sign wrong("text: X, when: {topic: j, path: a.b, above: 3}");
  CHECK(mentions(wrong.after("j", R"({"a": {"c": 5}})"), "no message has had 'a.b' yet"));
  CHECK(mentions(Sign("text: X, when: manual").why(), "the commands raise and lower"));
}

TEST_CASE("a bit, a word that is no number, and a wildcard's topics are explained") {
  Sign bit("text: X, when: {topic: w, bit: 1}");
  CHECK(bit.after("w", "5") == "w bit 1 = false: 5, so bit 1 is 0");
  CHECK(mentions(bit.after("w", "jam"), "not understood: 'jam' is not a number"));
  Sign wildcard("text: X, when: {topic: z/+, above: 5}");
  for (int zone = 1; zone < 9; ++zone) wildcard.publish(fmt::format("z/{}", zone), "1");
  CHECK(wildcard.after("z/9", "7")
            .starts_with("z/+ above 5 = true (8 of its 9 topics are listed) [z/9 = true: 7; z/1 = "
                         "false: 1; "));
}

TEST_CASE(
    "all, any and not have their parts, and a variable its label, its inputs and its quality") {
  Sign sign("text: X, when: {all: [{variable: mode, equals: Auto}, {not: {expr: 'twice > 9'}}]}",
            "variables: {mode: {topic: mode, labels: {1: Hand, 2: Auto}}, n: {topic: n, "
            "stale_after: 5s}, twice: {expr: 2 * n}}\n");
  sign.publish("mode", "1");
  CHECK(sign.after("n", "3") ==
        "all of = false [mode equals Auto = false: 1, shown as Hand; not = true [twice > 9 = "
        "false: 0 [twice: 6 [n: 3]]]]");
  sign.run_for(5s);
  CHECK(mentions(sign.why(), "n: 3 (it is stale)"));
}

TEST_CASE("a delay that runs has its time left") {
  Sign sign("text: X, when: {topic: m, on_delay: 30s, off_delay: 10s}");
  CHECK(sign.after("m", "1") == "m, for 30s, and 10s longer = false: 1");
  CHECK(sign.row()["why"]["delay"] == json("{'turns': true, 'left_ms': 28000}"));
  sign.run_for(30s);
  CHECK(!sign.row()["why"].contains("delay"));
  sign.after("m", "0");
  CHECK(sign.row()["why"]["delay"] == json("{'turns': false, 'left_ms': 8000}"));
}

TEST_CASE("a schedule, a manual message and the broker's loss are explained") {
  Sign never("text: X, when: {schedule: s}", "schedules: {s: {times: ['06:00-06:01']}}\n");
  CHECK(never.why().starts_with("in s = false: outside it until "));
  CHECK(never.why().ends_with(" 06:00:00"));
  CHECK(Sign("text: X, when: manual").why().starts_with("it has been raised = false"));
  CHECK(Sign("text: X, when: broker_lost").why() == "the broker is lost = false");
}

TEST_CASE("a list of alarms says which it leaves out, and why") {
  const std::string table =
      "alarms: {t: {topic: f, rows: [{bit: 0, text: A, zone: x}, {bit: 1, text: B, zone: y}]}}\n";
  Sign sign("each: t, zone: x, when: {alarms: t, zone: y}", table);
  CHECK(mentions(sign.why(), "alarms of t in x = null: 0 active (t has heard nothing yet)"));
  CHECK(mentions(
      sign.after("f", "2"),
      "= true: 1 active; alarms of t in x = false: 0 active (1 left out as of another zone)]"));
  CHECK(sign.row()["state"] == "inactive");
  CHECK(sign.after("f", "3").starts_with("all of = true"));
  CHECK(sign.row()["state"] == "showing");
  sign.command("shelve", R"({"alarm": "t/0", "ttl": 60})", "plant");
  CHECK(mentions(sign.why(), "1 left out as shelved"));

  Sign list("each: {topic: q}, text: '{id}'");
  CHECK(list.why().starts_with("items of q = null: 0 (its source has not spoken"));
  CHECK(list.after("q", R"([{"id": 1}, {"id": 2}])") == "items of q = true: 2");
  CHECK(list.row()["state"] == "showing");
}

}  // namespace signgate::test::why

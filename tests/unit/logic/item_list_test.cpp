#include "support/sign_kinds.hpp"
#include "unit/checks.hpp"

namespace signgate::test::item_lists {

std::string message(const std::string& keys) { return "messages: {m: {" + keys + "}}"; }

struct Queue : Rig {
  explicit Queue(const std::string& keys, const std::string& each = "topic: q")
      : Rig(one("inview-p44", message("each: {" + each + "}, " + keys))) {
    run_for(5s);
  }

  Words after(const std::string& payload, const std::string& topic = "q") {
    publish(topic, payload.empty() ? "" : dump(json(payload)), true);
    run_for(8s);
    Words all = pages();
    std::ranges::sort(all);
    return all;
  }
};

TEST_CASE("lists: an item that leaves the list leaves the sign, on every family") {
  for (const SignKind& kind : of_every_family({{"inview-p44"}, {"alpha-classic"}})) {
    INFO(kind.name());
    Rig rig(kind.plant(message("each: {topic: q, path: orders}, text: '{index} {id}', empty: No")));
    rig.run_for(30s);
    const auto after = [&](const std::string& orders) {
      rig.publish("q", dump(json("{'orders': " + orders + "}")));
      rig.run_for(5s);
      return rig.watch(30s);
    };
    CHECK(after("[{'id': 'A'}, {'id': 'B'}, {'id': 'C'}]") == Words{"1 A", "2 B", "3 C"});
    CHECK(after("[{'id': 'C'}]") == Words{"1 C"});
    CHECK(after("[]") == Words{"No"});
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("lists: limit, join, where and sort") {
  const std::string orders =
      "[{'id': 'A', 'n': 30, 'state': 'open'}, {'id': 'B', 'n': 4, 'state': 'done'}, {'id': 'C', "
      "'n': 5, 'state': 'open'}]";
  const std::pair<const char*, Words> cases[] = {
      {"limit: 2, text: '{id} of {count}'", {"A of 3", "B of 3"}},
      {"text: '{id}', join: {with: ' + ', text: 'Next: {items}'}", {"Next: A + B + C"}},
      {"text: '{id}', limit: 1, join: {text: '{items}, {more} more'}", {"A, 2 more"}},
      {"text: '{id}', sort: n, join: {}", {"B, C, A"}},
      {"text: '{id}', sort: -n, join: {}", {"A, C, B"}},
      {"text: '{id}', where: {path: state, equals: open}", {"A", "C"}},
      {"text: '{id}', where: {expr: n < 10}", {"B", "C"}},
      {"text: '{n:03} {state}', limit: 1, fields: {state: {labels: {open: GO}}}", {"030 GO"}}};
  for (const auto& it : cases) {
    INFO(std::string(it.first));
    CHECK(Queue(it.first).after(orders) == it.second);
  }
  CHECK(Queue("join: {}").after("[7, 'x']") == Words{"7, x"});
}

TEST_CASE("lists: each topic of a wildcard is an item, until it is cleared") {
  Queue doors("text: '{door}:{who}', join: {}", "topic: 'dock/{door}'");
  doors.after("{'who': 'a'}", "dock/10");
  CHECK(doors.after("{'who': 'b'}", "dock/9") == Words{"9:b, 10:a"});
  CHECK(doors.after("", "dock/10") == Words{"9:b"});
}

TEST_CASE("lists: empty is claimed only of a list that is known to be") {
  Queue queue("empty: None", "topic: q, path: orders, stale_after: 1min");
  const Words nothing{"NO BACKGROUND MESSAGE"};
  CHECK(queue.pages() == nothing);
  CHECK(queue.after("{'orders': []}") == Words{"None"});
  CHECK(queue.after("{'orders': ['A']}") == Words{"A"});
  queue.restart(true);
  CHECK(queue.watch(10s) == Words{"A"});
  queue.run_for(1min);
  CHECK(queue.pages() == nothing);
  queue.after("{'orders': ['A']}");
  queue.publish("q", R"({"orders": ["A", )");
  CHECK(queue.shows(nothing));
  CHECK(queue.state()["last_error"]["code"] == "bad_payload");
}

TEST_CASE("lists: a topic that is not understood is said, and keeps only empty off the sign") {
  const std::pair<const char*, const char*> cases[] = {
      {"where: {expr: n > 5}", R"({"n": "08:45"})"},
      {"where: {expr: n > 5}", R"({"n": )"},
      {"where: {expr: n > 5}", "offline"},
      {"where: {expr: n > 5}, fields: {n: {type: number}}", R"({"n": "10A"})"},
      {"where: {path: n, above: 5}", R"({"n": "10A"})"}};
  for (const auto& it : cases) {
    INFO(std::string(it.first), std::string(it.second));
    Queue doors("text: '{door}', empty: None, "s + it.first, "topic: 'dock/{door}'");
    CHECK(doors.after("{'n': 9}", "dock/1") == Words{"1"});
    doors.publish("dock/2", it.second);
    CHECK(doors.watch(5s) == Words{"1"});
    CHECK(doors.state()["last_error"]["code"] == "bad_payload");
    CHECK(doors.after("{'n': 1}", "dock/1") == Words{"NO BACKGROUND MESSAGE"});
    CHECK(doors.after("{'n': null}", "dock/2") == Words{"None"});
  }
}

TEST_CASE("lists: an item's text is never markup, and a missing field is said") {
  Queue queue("text: '{id} {who}'");
  CHECK(queue.after("[{'id': '<red>{index}'}]") == Words{"<red>{index} --"});
  CHECK(queue.logged("no item has had 'who'"));
}

TEST_CASE("lists: the excess of a long one is reported") {
  Queue queue("limit: 1, text: '{item} of {count}'");
  queue.after(dump(std::vector<int>(5000, 7)));
  CHECK(queue.logged("1000"));

  Queue doors("limit: 1, text: 'of {count}'", "topic: 'dock/+'");
  for (int door = 0; door < 1100; ++door)
    doors.broker.publish_to_all({fmt::format("dock/{}", door), "1"});
  CHECK(doors.shows({"of 1000"}));
  CHECK(doors.logged("over 1000 items"));
}

TEST_CASE("limit and join serve an alarm table too") {
  Rig rig("alarms: {t: {topic: 'f/{press}', rows: [{bit: 0, text: Jam}]}}\n" +
          Rig::one("titan", message("each: t, text: '{press}', limit: 2, join: {text: '{items} "
                                    "+{more}'}, empty: OK")));
  for (const char* press : {"f/a", "f/b", "f/c"}) rig.publish(press, "1");
  CHECK(rig.shows({"a, b +1"}));
  for (const char* press : {"f/a", "f/b", "f/c"}) rig.publish(press, "0");
  CHECK(rig.shows({"OK"}));
}

}  // namespace signgate::test::item_lists

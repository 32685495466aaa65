#include "console/alarm_page.hpp"

#include "unit/alarm_plant.hpp"

namespace signgate::test::paging {

/// Lines 1 to 21, with 100 alarms each: 0 is high, and the others low.
struct Floor : AlarmPlant {
  static std::string table() {
    Words rows;
    for (int bit = 0; bit < 100; ++bit)
      rows.push_back(fmt::format("{{bit: {0}, text: Fault {0}, priority: {1}}}", bit,
                                 bit == 0 ? "high" : "low"));
    return "topic: '{line}/f', zone: '{line}', word_bits: 1, rows: [" + join(rows) + "]";
  }
  Floor() : AlarmPlant(table()) {
    for (int line = 1; line <= 21; ++line)
      publish(fmt::format("line{}/f", line), dump(std::vector(100, 1)));
    run_for(1s);
  }

  Json page(const std::string& query) {
    return Json::parse(console::alarm_page(plant(), index, http::Target("/?" + query)).value());
  }
  Words ids(const std::string& query) {
    Words found;
    const Json json = page(query);
    for (const Json& alarm : json["alarms"]) found.push_back(alarm["id"]);
    return found;
  }
  Json order(const std::string& name, const std::string& arguments) {
    return command(name, dump(json(arguments)), "plant");
  }

  console::AlarmIndex index{plant().alarms()};
};

TEST_CASE("among 2,100 alarms the new one is first, and filters and counts cover them all") {
  Floor floor;
  floor.order("ack", "{'all': true}");
  floor.order("shelve", "{'zone': 'line2', 'ttl': 600}");
  floor.order("shelve", "{'alarm': 't/idle/0', 'ttl': 600, 'by': 'anna'}");
  CHECK(floor.ids("limit=1") == Words{"t/line21/0"});
  floor.after("line22/f", "[0, 1]");
  CHECK(floor.ids("limit=3") == Words{"t/line22/1", "t/line21/0", "t/line20/0"});
  CHECK(floor.page("")["counts"] == json("{'active': 2001, 'unacknowledged': 1, 'acknowledged': "
                                         "2000, 'latched': 0, 'escalated': 0, 'shelved': 101}"));
  CHECK(floor.page("search=line1")["matching"] == 100);
  CHECK(floor.ids("search=fault+99+LINE21") == Words{"t/line21/99"});

  const Json high = floor.page("priority=high&zone=line3");
  CHECK((high["matching"] == 1 && high["priorities"]["low"] == 99 && high["zones"].size() == 20));
  CHECK(high["zones"][1] == json("{'name': 'line3', 'count': 1}"));

  const Json last = floor.page("state=shelved&offset=5000");
  CHECK((last["offset"] == 100 && last["alarms"][0]["state"] == "inactive"));
  CHECK(last["alarms"][0]["by"] == "anna (sender's word)");
}

TEST_CASE("in every order, each alarm is on exactly one page") {
  Floor floor;
  for (const std::string sort : {"urgency", "since", "priority", "id", "text", "zone"}) {
    Words all;
    for (int offset = 0; offset < 2100; offset += 500)
      append(all, floor.ids(fmt::format("sort={}&limit=500&offset={}", sort, offset)));
    CHECK((all.size() == 2100 && std::set(all.begin(), all.end()).size() == 2100));
    CHECK(floor.ids("descending=true&limit=1&sort=" + sort) == Words{all.back()});
  }
  CHECK(floor.ids("sort=id&offset=99&limit=2") == Words{"t/line1/99", "t/line2/0"});
  for (const std::string& query : {"limit=501"s, "offset=-1"s, "sort=up"s, "state=new"s,
                                   "serach=a"s, "search=" + std::string(201, 'x')})
    CHECK(!console::alarm_page(floor.plant(), floor.index, http::Target("/?" + query)));
}

TEST_CASE("a command for listed alarms touches those occurrences, all or none") {
  AlarmPlant plant(
      "topic: f, latch: reset, rows: [{bit: 0, text: A}, {bit: 1, text: B}, {bit: 2, text: C, "
      "priority: emergency}]");
  plant.after("f", "7");
  const Json seen = plant.report()["alarms"];
  const auto order = [&](const char* name, const Json& arguments) {
    return plant.command(name, dump(arguments), "plant");
  };
  for (const Json& faulty : {json("['t/0', 't/9']"), json("[]"), json("'t/0'"),
                             json("[{'id': 't/0'}]"), Json(Words(501, "t/0"))})
    CHECK(outcome(order("ack", {{"alarms", faulty}})) == "rejected bad_argument");
  CHECK(outcome(order("shelve", json("{'alarms': ['t/0', 't/2'], 'ttl': 9}"))) ==
        "rejected not_allowed");
  CHECK(plant.report()["alarms"] == seen);

  const Json listed{{{"alarm", "t/0"}, {"occurrence", seen[0]["occurrence"]}},
                    {{"alarm", "t/1"}, {"occurrence", "an earlier one"}}};
  CHECK(order("ack", {{"alarms", listed}})["data"]["changed"] == 1);
  CHECK(plant.report()["alarms"][1]["state"] == "unacknowledged");
  plant.after("f", "4");
  CHECK(order("reset", json("{'alarms': ['t/1', 't/2']}"))["data"] ==
        json("{'changed': 1, 'still_active': 1}"));
}

TEST_CASE("who acknowledged is marked as the sender's word, outlasts a restart, and ends with it") {
  AlarmPlant plant("topic: f, ack: {topic: ack}, rows: [{bit: 0, text: A}]");
  Peer& peer = plant.add_peer("other");
  plant.run_for(2s);
  plant.after("f", "1", true);
  CHECK(outcome(plant.command("ack", R"({"all": true, "by": ["x"]})", "plant")) ==
        "rejected bad_argument");
  plant.command("ack", R"({"all": true, "by": "anna"})", "plant");
  plant.run_for(1s);
  CHECK(peer.plant().alarms().find("t/0")->acknowledged_by == "anna (sender's word)");
  plant.restart(true);
  plant.run_for(2s);
  CHECK(plant.report()["alarms"][0]["by"] == "anna (sender's word)");
  plant.command("shelve", R"({"all": true, "ttl": 5, "by": "bob"})", "plant");
  CHECK(plant.report()["alarms"][0]["by"] == "bob (sender's word)");
  plant.run_for(6s);
  CHECK(!plant.report()["alarms"][0].contains("by"));
}

}  // namespace signgate::test::paging

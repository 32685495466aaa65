// Each plant file of docs/recipes.md, as a person on the floor sees it.
#include "base/file.hpp"
#include "unit/board.hpp"

namespace signgate::test::recipes {

/// A step is `topic=payload`; a time, to which the gateway runs, or after "stop " is stopped;
/// `topic is payload`, which the gateway must have published; or `sign: text`, which must then be
/// on it, with " / " between lines, " | " between pages, and one blank between columns.
void play(
    const std::string& recipe, const std::string& start, const Words& steps,
    const std::function<void(Board&)>& after = [](Board&) {}) {
  Board board(read_file(SOURCE_DIR "/config/recipes/" + recipe + ".yaml", 1 << 20).value(), start);
  for (const std::string& step : steps) {
    INFO(recipe, ": ", step);
    const std::size_t colon = step.find(": ");
    if (const std::size_t equals = step.find('='); equals != std::string::npos) {
      board.publish(step.substr(0, equals), step.substr(equals + 1));
    } else if (const Words words = split(step, ' '); words.size() == 3 && words[1] == "is") {
      board.rig.run_until([&] { return board.rig.retained[words[0]] == words[2]; });
      CHECK(board.rig.retained[words[0]] == words[2]);
    } else if (step.starts_with("stop ")) {
      board.sleep_to(step.substr(5));
    } else if (colon == std::string::npos) {
      board.run_to(step);
    } else {
      const auto shown = [&] {
        Words pages = board.rig.pages(step.substr(0, colon));
        std::sort(pages.begin(), pages.end());
        Words words = split(join(split(join(pages, " | "), '\n'), " / "), ' ');
        std::erase(words, "");
        return join(words, " ");
      };
      board.rig.run_until([&] { return shown() == step.substr(colon + 2); },
                          recipe == "forty-signs" ? 30s : 8s);
      CHECK(shown() == step.substr(colon + 2));
    }
  }
  after(board);
  CHECK(board.rig.objections == Words{});
}

TEST_CASE("recipe: count against target") {
  play("count-against-target", "2026-12-22T05:59:50",
       {"plc/line1/total=65500", "mes/line1/target=900", "2026-12-22T06:00:15",
        "board: Made 0 of 1 / Efficiency 0%", "stop 2026-12-22T07:00", "plc/line1/total=60",
        "board: Made 96 of 120 / Efficiency 80%", "stop 2026-12-22T10:15", "plc/line1/total=0",
        "plc/line1/total=30", "board: Made 126 of 480 / Efficiency 26%", "stop 2026-12-22T13:59:55",
        "plc/line1/total=804", "board: Made 900 of 900 / Efficiency 100%", "2026-12-22T14:01",
        "plc/line1/total=806", "board: Made 2 of 2 / Efficiency 100%"});
}

TEST_CASE("recipe: downtime") {
  play("downtime", "2026-12-22T09:55",
       {"plc/line1/stopped=0", "board: Running / Lost this shift 0:00", "2026-12-22T09:57",
        "plc/line1/stopped=1", "2026-12-22T09:58:31", "board: DOWN 1:31 / Lost this shift 0:01",
        "stop 2026-12-22T10:20", "board: DOWN 2:59 / Lost this shift 0:02",
        "stop 2026-12-22T10:33:01", "board: DOWN 6:01 / Lost this shift 0:06",
        "plc/line1/stopped=0", "board: Running / Lost this shift 0:06", "stop 2026-12-22T14:00",
        "board: Running / Lost this shift 0:00",
        // Stops that are shorter than the minute which it shows add up too.
        "plc/line1/stopped=1", "2026-12-22T14:00:40", "plc/line1/stopped=0", "plc/line1/stopped=1",
        "2026-12-22T14:01:10", "plc/line1/stopped=0", "board: Running / Lost this shift 0:01"});
}

TEST_CASE("recipe: takt") {
  play("takt", "2026-12-22T09:58",
       {"plc/line1/total=1", "2026-12-22T09:58:17", "board: Takt 1:13", "2026-12-22T09:59:35",
        "board: Takt 0:00", "2026-12-22T09:59:50", "plc/line1/total=2", "stop 2026-12-22T10:15",
        "board: Takt 1:21", "stop 2026-12-22T10:30:20", "board: Takt 1:00"});
}

TEST_CASE("recipe: shifts and breaks") {
  play("shifts-and-breaks", "2026-12-24T09:59:30",
       {"board: Early shift / 3:30 to go", "2026-12-24T10:00:10", "board: Break / 29:50 to go",
        "stop 2026-12-25T02:10", "board: Break / 19:59 to go", "stop 2026-12-25T04:59:30",
        "board: Night shift / 1:00 to go", "2026-12-25T05:01:30", "board: Night shift / 0:58 to go",
        "stop 2026-12-25T08:00", "board: No shift", "stop 2026-12-26T10:59:30",
        "board: Early shift / 1:00 to go"});
}

TEST_CASE("recipe: days since") {
  play("days-since", "2026-12-23T23:59:50",
       {"gate: 44 days without an accident / Our best is 212", "2026-12-24",
        "gate: 45 days without an accident / Our best is 212", "stop 2027-07-01",
        "gate: 234 days without an accident / Our best is 234", "sg/plant/set/safe=2027-07-01",
        "gate: 0 days without an accident / Our best is 212"});
}

TEST_CASE("recipe: a fault list") {
  play("fault-list", "2026-12-22T09:00",
       {"marquee: No faults", "plant/press1/faults=1", "marquee: press1: Guard open / 1 of 1",
        "plant/press2/faults=2",
        "marquee: press1: Guard open / 1 of 2 | press2: Motor overload / 2 of 2",
        "plant/press1/faults=0", "plant/press2/faults=0", "marquee: No faults"});
}

TEST_CASE("recipe: alarms by zone") {
  play(
      "alarms-by-zone", "2026-12-22T09:00",
      {"plant/press1/faults=8", "workshop: press1: Oil low", "floor: No faults",
       "plant/press1/faults=2", "workshop: press1: Motor overload", "floor: press1: Motor overload",
       "plant/press1/faults=1", "workshop: No calls", "floor: press1: Guard open"});
}

TEST_CASE("recipe: acknowledge and escalate") {
  play("acknowledge-and-escalate", "2026-12-22T09:00",
       {"plant/press1/faults=1", "floor: press1: Guard open", "stop 2026-12-22T09:09:50",
        "office: All attended to", "2026-12-22T09:10:05", "office: press1: Guard open / for 10 min",
        "plant/press1/ack=1", "office: All attended to", "2026-12-22T09:10:15"},
       [](Board& board) { CHECK(board.colors("floor").starts_with("yyy")); });
}

TEST_CASE("recipe: two languages") {
  play("two-languages", "2026-12-22T09:00",
       {"plc/line1/count=412", "plc/line1/state=2",
        "board: EN MARCHA / Piezas 412 | RUNNING / Parts 412", "plc/line1/faults=8",
        "board: Oil low / Falta aceite", "plc/line1/faults=0", "plc/line1/state=0",
        "board: PARADA / Piezas 412 | STOPPED / Parts 412"});
}

TEST_CASE("recipe: a notice for a later day") {
  play(
      "notice", "2026-12-22T09:00",
      {"plant/press1/count=7",
       R"(sg/floor/cmd/show={"name":"audit","markup":"<yellow>Audit today","priority":"low","from":"2026-12-29","until":"2026-12-29"})",
       "press1: Parts 7", "stop 2026-12-28T23:59:55", "press1: Parts 7", "2026-12-29",
       "press1: Audit today | Parts 7", "plant/press1/jam=1", "press1: JAM", "plant/press1/jam=0",
       "stop 2026-12-30", "press1: Parts 7"});
}

TEST_CASE("recipe: forty signs from one map") {
  play("forty-signs", "2026-12-22T09:00",
       {"plant/press1/count=12", "plant/press2/count=5", "plant/press40/count=9",
        "press40: Parts 9", "board: press1: 12 | press2: 5", "plant/press40/jam=1", "press40: JAM",
        "press1: Parts 12", "sg/all/cmd/show=Lunch", "press20: Lunch", "board: Lunch"});
}

TEST_CASE("recipe: what was shown when") {
  play("what-was-shown", "2026-12-22T09:00",
       {"plant/press1/faults=1", "marquee: press1: Guard open / since 09:00", "2026-12-22T09:01",
        "plant/press1/faults=0", "marquee: No faults", "2026-12-22T09:01:05"},
       [](Board& board) {
         Words events;
         for (const mqtt::Message& message : board.rig.published) {
           if (message.topic == "sg/plant/event" && mentions(message.payload, "faults/press1/0"))
             events.push_back(Json::parse(message.payload)["event"]);
         }
         CHECK(events == Words{"raised", "shown", "cleared", "removed"});
       });
}

TEST_CASE("recipe: andon calls") {
  Words steps;
  for (int station = 1; station < 20; ++station)
    steps.push_back(fmt::format("andon/{}/buttons=0", station));
  append(steps, Words{"hall: No calls",
                      "andon/20/buttons=2",
                      "andon/20/buttons=0",
                      "andon/20/light is RED",
                      "andon/19/light is GREEN",
                      "sg/tower/point/horn is true",
                      "stop 2026-12-22T09:02:10",
                      "hall: Station 20: Quality / Waiting for 2 min",
                      "lead: 20: Quality",
                      "manager: OK",
                      "2026-12-22T09:05:10",
                      "manager: 20: Quality",
                      "andon/20/coming=1",
                      "hall: Station 20: Quality / Help is coming",
                      "sg/tower/point/horn is false",
                      "andon/20/light is RED",
                      "andon/20/done=1",
                      "andon/20/light is GREEN",
                      "hall: No calls",
                      "lead: OK",
                      "manager: OK"});
  play("andon-calls", "2026-12-22T09:00", steps);
}

TEST_CASE("recipe: dock doors") {
  play("dock-doors", "2026-12-22T08:59",
       {R"(dock/3={"carrier":"Nordfrakt","depart":"2026-12-22T09:10","busy":true})",
        R"(dock/16={"carrier":"Lima","depart":"2026-12-22T09:05","busy":true})",
        "2026-12-22T09:00:10", "door3: Nordfrakt 09:10 / 0:09 to go", "office: No door is late",
        "2026-12-22T09:05", "door16: Lima 09:05 / LATE", "office: Late doors: 16",
        "stop 2026-12-22T09:11", "office: Late doors: 3, 16",
        R"(dock/16={"carrier":null,"depart":null,"busy":false})", "office: Late doors: 3",
        "door16: Door 16"});
}

TEST_CASE("recipe: a scoreboard") {
  Words steps;
  for (int line = 1; line <= 4; ++line)
    append(steps, Words{fmt::format("plc/line{}/total=500", line),
                        fmt::format("plc/line{}/stopped=0", line)});
  append(steps, Words{"plc/line1/total=1412", "plc/line2/total=588", "2026-12-22T14:00",
                      "plc/line2/stopped=1", "2026-12-22T14:05", "plc/line1/total=1432",
                      "plc/line3/total=505", "2026-12-22T14:12:20"});
  steps.emplace_back(
      "board: Pack 20 120/h 0:00 last 912 / Fill 0 0/h 0:12 last 88 / Label 5 30/h "
      "0:00 last 0 / Wrap 0 0/h 0:00 last 0");
  play("scoreboard", "2026-12-22T13:55", steps);
}

TEST_CASE("recipe: a queue") {
  const auto orders = [](int first, int last) {
    Json list = Json::array();
    for (int n = first; n <= last; ++n)
      list.push_back({{"id", fmt::format("A-{}", n)}, {"customer", "Lima"}, {"qty", 400 * n}});
    return "mes/queue=" + dump({{"orders", list}});
  };
  play("queue", "2026-12-22T09:00",
       {orders(1, 9),
        "board: 1. A-1 Lima 400 / 2. A-2 Lima 800 / 3. A-3 Lima 1,200 / 4. A-4 Lima 1,600",
        orders(9, 9), "board: 1. A-9 Lima 3,600", orders(1, 0), "board: No orders are waiting"});
}

TEST_CASE("recipe: evacuation, and its monthly test") {
  play("evacuation", "2027-01-04T09:59:30",
       {"fire/alarm=0", "north: Cake in canteen", "2027-01-04T10:00",
        "stores: Test of the evacuation signs / Stay where you are", "fire/alarm=1",
        "north: EVACUATE / Use the nearest exit", "stores: EVACUATE / Use the nearest exit",
        "2027-01-04T10:03", "south: EVACUATE / Use the nearest exit", "fire/alarm=0",
        "south: Cake in canteen", "stop 2027-01-11T10:00:10", "2027-01-11T10:00:30",
        "south: Cake in canteen", "stop 2027-02-01T10:00:10",
        "south: Test of the evacuation signs / Stay where you are"});
}

}  // namespace signgate::test::recipes

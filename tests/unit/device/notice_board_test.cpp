#include "unit/board.hpp"

namespace signgate::test::notices {

constexpr std::pair<const char*, const char*> every_sign[] = {
    {"inview-p44", ""},
    {"inview-p44", "protocol: control"},
    {"alpha-4000", ""},
    {"titan", ""},
    {"ald118", ""},
    {"betabrite", ""},
    {"alpha-classic", "allow: clear_memory"}};

std::string plant(const std::string& model = "inview-p44", const std::string& keys = "") {
  return "schedules: {shift: {times: '06:00-14:00', breaks: '10:00-10:01'}}\n" +
         Rig::one(model, "messages: {run: {text: Run}}\n" + keys);
}

Json show(Board& board, const std::string& arguments) {
  return board.rig.command("show", dump(json("{" + arguments + "}")));
}

Words seen(Board& board, Duration duration) {
  Words texts = board.rig.watch(duration);
  std::erase(texts, "");
  return texts;
}

TEST_CASE("named notices stand side by side on every family, and go one by one") {
  for (const auto& [model, keys] : every_sign) {
    const std::string story = model + " "s + keys;
    INFO(story);
    Board board(plant(model, keys), "2026-12-21T08:00");
    board.rig.run_for(20s);
    for (const char* arguments : {"'text': 'old', 'name': 'a'", "'text': 'A', 'name': 'a'",
                                  "'text': 'B', 'name': 'fire drill'", "'text': 'C'"})
      CHECK(contains(Words{"confirmed", "sent"}, outcome(show(board, arguments))));
    CHECK(seen(board, 15s) == Words{"A", "B", "C"});
    const std::size_t downloads = board.rig.frames_with("\002A");
    board.rig.run_for(15s);
    CHECK(board.rig.frames_with("\002A") == downloads);
    board.rig.command("hide");
    board.rig.restart(false);
    board.rig.run_for(5s);
    CHECK(seen(board, 15s) == Words{"A", "B"});
    CHECK(board.rig.command("hide", R"({"name": "a"})")["data"]["found"] == true);
    CHECK(seen(board, 15s) == Words{"B"});
    CHECK(board.rig.command("hide", R"({"name": "a"})")["data"]["found"] == false);
    board.rig.command("hide", R"({"name": "fire drill"})");
    CHECK(seen(board, 15s) == Words{"Run"});
    CHECK(board.rig.objections == Words{});
  }
}

TEST_CASE("more notices than a sign has room for all get their turn") {
  for (const auto& [model, keys] : every_sign) {
    const std::string story = model + " "s + keys;
    INFO(story);
    Board board(plant(model, keys), "2026-12-21T08:00");
    board.rig.run_for(20s);
    for (int n = 0; n < 30; ++n) show(board, fmt::format("'text': 'Notice {0}', 'name': '{0}'", n));
    CHECK(seen(board, 4min).size() == 30);
  }
}

TEST_CASE(
    "a notice shows from its time until its time, through a restart and a setting of the clock") {
  Board board(plant(), "2026-12-21T08:00");
  const Json result = show(
      board, "'text': 'Audit', 'name': 'a', 'from': '2026-12-22 06:00', 'until': '2026-12-22'");
  CHECK(result["status"] == "deferred");
  CHECK(result["data"]["reason"] == "it shows from 2026-12-22T06:00:00+01:00");
  board.sleep_to("2026-12-22T05:59:50");
  CHECK(board.rig.shows({"Run"}));
  CHECK(board.rig.state()["active"] == Words{"run"});
  CHECK(seen(board, 7s) == Words{"Run"});
  board.run_to("2026-12-22T06:00:00.5");
  CHECK(board.rig.pages() == Words{"Audit"});
  board.set_clock("2026-12-22T05:00");
  CHECK(board.rig.shows({"Run"}, "sign", 7s));
  board.set_clock("2026-12-22T23:59:50");
  CHECK(board.rig.shows({"Audit"}, "sign", 7s));
  board.run_to("2026-12-23");
  CHECK(board.rig.pages() == Words{"Run"});
  CHECK(board.rig.command("notices")["data"]["notices"].empty());
}

TEST_CASE("a notice keeps to its schedule, and a ttl counts from its from") {
  Board board(plant(), "2026-12-21T09:59:30");
  CHECK(show(board, "'text': 'Tea', 'name': 'tea', 'schedule': 'shift.break'")["data"]["reason"] ==
        "it shows during shift.break");
  show(board, "'text': 'Go', 'name': 'go', 'from': '2026-12-21T09:02Z', 'ttl': 30");
  board.rig.power("sign", false);
  CHECK(board.rig.command("notices")["data"]["notices"][0] ==
        json("{'name': 'go', 'text': 'Go', 'markup': 'Go', 'priority': 'high', 'from': "
             "'2026-12-21T10:02:00+01:00', "
             "'until': '2026-12-21T10:02:30+01:00', 'schedule': null, 'active': false}"));
  board.rig.power("sign", true);
  for (const auto& [time, text] : {std::pair("09:59:59", "Run"),
                                   {"10:00:01", "Tea"},
                                   {"10:01:01", "Run"},
                                   {"10:02:29", "Go"},
                                   {"10:02:31", "Run"}}) {
    board.run_to("2026-12-21T"s + time);
    CHECK(board.rig.pages() == Words{text});
  }
  board.rig.reload(Rig::one("inview-p44", "messages: {run: {text: Run}}"));
  CHECK(board.rig.logged("unknown schedule 'shift.break'"));
}

TEST_CASE("a bad date, name or schedule is rejected with its cause, and the old notice stays") {
  Board board(plant(), "2026-12-21T08:00");
  show(board, "'text': 'Old', 'name': 'a'");
  const std::pair<std::string, std::string> table[] = {
      {"'from': '2026-02-30'", "from '2026-02-30' is no date"},
      {"'until': 'tomorrow'", "until 'tomorrow' is no date"},
      {"'until': '2026-12-21T25:00'", "is no date"},
      {"'from': 1797768000", "is no date"},
      {"'from': '2026-12-24', 'until': '2026-12-23T12:00'", "is not after from"},
      {"'until': '2026-12-21T07:00'", "is over"},
      {"'schedule': 'shfit'", "did you mean 'shift'?"}};
  for (const auto& row : table) {
    const Json result = show(board, "'text': 'New', 'name': 'a', " + row.first);
    INFO(dump(result));
    CHECK((outcome(result) == "rejected bad_argument" &&
           mentions(result["error"]["message"], row.second)));
  }
  CHECK(outcome(show(board, "'text': 'New', 'name': '<b>'")) == "rejected bad_argument");
  CHECK(seen(board, 5s) == Words{"Old"});
}

TEST_CASE("a command for one notice is a duplicate though another notice came in between") {
  Board board(plant(), "2026-12-21T08:00");
  show(board, "'id': 1, 'text': 'A', 'name': 'a'");
  show(board, "'id': 2, 'text': 'B', 'name': 'b'");
  board.publish("sg/sign/cmd/show", dump(json("{'id': 1, 'text': 'A', 'name': 'a'}")));
  board.rig.run_for(5s);
  CHECK(board.rig.results.size() == 2);
}

TEST_CASE("what is written for a notice does not grow with the number of others") {
  Rig rig(Rig::one("titan"));
  const auto bytes_for_a_hundred = [&] {
    const std::size_t before = rig.storage.bytes_written;
    for (int count = 0; count < 100; ++count)
      rig.command("show", dump({{"name", std::to_string(rig.results.size())},
                                {"text", "Later"},
                                {"from", "2030-01-01"}}));
    return rig.storage.bytes_written - before;
  };
  const std::size_t first = bytes_for_a_hundred();
  bytes_for_a_hundred();
  CHECK(bytes_for_a_hundred() < first * 11 / 10);
  rig.restart(false);
  CHECK(rig.command("notices")["data"]["notices"].size() == 300);
}

}  // namespace signgate::test::notices

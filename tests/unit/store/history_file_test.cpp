#include "tables/sheet.hpp"
#include "unit/history_folder.hpp"

namespace signgate::test::history {

TEST_CASE("the history is filtered by time, kind and words, which stay text") {
  File file;
  CHECK(file.history->append(std::vector<store::Event>{
      {noon, "raised", "a", "", "Guard open"},
      {noon + 1h, "shown", "b", "press1", "100% '); DROP TABLE events; --"},
      {noon + 2h, "raised", "c"}}));
  CHECK(file.names({}) == Words{"a", "b", "c"});
  CHECK(file.names({}, 2) == Words{"b", "c"});
  CHECK(file.names({.since = noon + 1h}) == Words{"b", "c"});
  CHECK(file.names({.until = noon + 1h, .event = "raised"}) == Words{"a"});
  CHECK(file.names({.words = "GUARD"}) == Words{"a"});
  for (const char* words : {"%", "'); DROP", "press1"})
    CHECK(file.names({.words = words}) == Words{"b"});
}

TEST_CASE("a search of the history finds words in any alphabet, a zone and a person") {
  File file;
  CHECK(file.history->append(std::vector<store::Event>{
      {.at = noon, .event = "raised", .name = "f/press5/0", .text = "Öl fehlt", .zone = "north"},
      {.at = noon, .event = "acknowledged", .name = "f/press50/0", .by = "anna"}}));
  for (const char* words : {"press5 ", "öl", "NORTH", "fehlt press5"})
    CHECK(file.names({.words = words}) == Words{"f/press5/0"});
  CHECK(file.names({.words = "Anna"}) == Words{"f/press50/0"});
}

TEST_CASE("the history keeps its newest events within its age and its size") {
  File file;
  std::vector<store::Event> events;
  events.reserve(20'000);
  for (int minute = 0; minute < 20'000; ++minute)
    events.push_back(
        {noon + minute * 1min, "raised", std::to_string(minute), "", std::string(200, 'x')});
  CHECK(file.history->append(events));
  CHECK(file.history->prune(noon + 3000min, noon + 20'000min, SIZE_MAX / 2));
  CHECK(file.names({}).front() == "3000");
  CHECK(file.history->prune(noon, noon + 20'000min, 1'000'000));
  file.history.reset();
  CHECK(std::filesystem::file_size(file.path()) <= 1'000'000);
  CHECK(file.names({}).size() > 3000);
  CHECK(file.names({}).back() == "19999");
}

TEST_CASE("no text becomes a formula or another cell in CSV") {
  CHECK(mentions(store::csv_line_of({.text = "=1+1"}), ",'=1+1,"));
  CHECK(mentions(store::csv_line_of({.text = "Oil - low"}), ",Oil - low,"));
  CHECK(for_any_bytes(
      [](const Bytes& typed) {
        std::string text = typed;
        std::erase_if(text, [](unsigned char letter) {
          return letter == 0 || letter == 0x1A || letter > 0x7F;
        });
        const std::string line =
            store::csv_line_of({.event = "raised", .text = text, .detail = "end"});
        config::Diagnostics diagnostics;
        auto sheet =
            tables::read_csv(std::string(store::csv_header) + line, {}, {"text"}, diagnostics);
        sheet.rows.erase(sheet.rows.begin());
        const auto is_formula = [](std::string_view cell) {
          return !trim(cell).empty() && contains(std::string_view("=+-@"), trim(cell)[0]);
        };
        const Words at_semicolons = split(line, ';');
        return sheet.rows.size() == 1 && sheet.rows[0].cell(6) == "end" &&
               !is_formula(sheet.rows[0].cell(4)) &&
               std::none_of(at_semicolons.begin(), at_semicolons.end(), is_formula);
      },
      "=+-@\";,\t\r\n "));
}

TEST_CASE("a past time is a duration, a date or a time of day") {
  CHECK(store::read_past_time("8h", noon) == noon - 8h);
  CHECK(store::read_past_time("2026-12-20T12:00:00Z", noon + 1h) == noon);
  CHECK(store::read_past_time("2026-12-20 06:00", noon) ==
        store::read_past_time("2026-12-20", noon).value() + 6h);
  for (const char* wrong : {"8", "yesterday", "2026-02-30"})
    CHECK(!store::read_past_time(wrong, noon));
}

TEST_CASE("events that a wrong clock has dated stay as long as their neighbours") {
  File file;
  CHECK(file.history->append(std::vector<store::Event>{{noon + 9000h, "", "ahead"},
                                                       {noon - 50h, "", "old"},
                                                       {noon - 2h, "", "young"},
                                                       {WallTime(), "", "in 1970"}}));
  CHECK(file.history->prune(noon - 24h, noon, SIZE_MAX / 2));
  CHECK(file.names({}) == Words{"in 1970", "young", "ahead"});
}

TEST_CASE("a reader that waits does not make the log grow, and misses no event") {
  File file;
  std::vector<store::Event> events(2500, {noon, "raised", "", "", std::string(200, 'x')});
  for (std::size_t index = 0; index < events.size(); ++index)
    events[index].name = std::to_string(index);
  CHECK(file.history->append(events));
  int count = 0;
  CHECK(store::HistoryFile::open_to_read(file.path())
            ->read({}, std::nullopt, [&](const store::Event& event) {
              for (int round = 0; count == 0 && round < 100; ++round)
                CHECK(file.history->append(std::span(events).first(200)));
              if (count == 0) CHECK(std::filesystem::file_size(file.path() + "-wal") < 1'000'000);
              return event.name == std::to_string(count) && ++count > 0;
            }));
  CHECK(count == 2500);
  CHECK(file.names({}, 1500).size() == 1500);
}

TEST_CASE("no form of an event passes on a character that steers a terminal") {
  const store::Event event{.name = "f/\x1B[2J", .text = "\u009B2J \u00D6l\x7F"};
  for (const std::string& line : {csv_line_of(event), line_of(event), json_line_of(event)})
    CHECK(!(mentions(line, "\x1B") || mentions(line, "\u009B") || mentions(line, "\x7F")));
  CHECK(mentions(csv_line_of(event), "f/\\x1B[2J,,\\x9B2J \u00D6l"));
}

}  // namespace signgate::test::history

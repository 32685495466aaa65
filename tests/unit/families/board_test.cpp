// Timers and colours on each family of signs.
#include "unit/board.hpp"

namespace signgate::test::boards {

constexpr std::pair<const char*, const char*> with_variables[] = {
    {"inview-p44", ""},
    {"inview-p44", "protocol: control\nrepaint_every: off"},
    {"inview-p44", "text_variables: off"},
    {"alpha-4000", ""},
    {"betabrite", "allow: clear_memory"}};

/// Frames that load a message, on either family that keeps messages.
std::size_t downloads(const Rig& rig) { return rig.frames_with("\002A"); }

TEST_CASE("a ticking time costs no download, and every second shows whole and in order") {
  for (const auto& [model, keys] : with_variables) {
    for (const std::string format : {"m:ss", "hh:mm:ss"}) {
      const std::string story = fmt::format("{} {} {}", model, keys, format);
      INFO(story);
      Rig rig(Rig::one(
          model,
          fmt::format("{}\nvariables: {{t: {{since: {{topic: t}}, format: '{}', offset: 3550}}}}\n"
                      "messages: {{m: {{text: '{{t}}'}}}}",
                      keys, format)));
      rig.publish("t", "0");
      rig.run_for(30s);
      const std::size_t before = downloads(rig);
      rig.publish("t", "1");
      Words expected;
      for (int t = 3550; t <= 3620; ++t)
        expected.push_back(format == "m:ss"
                               ? fmt::format("{}:{:02}", t / 60, t % 60)
                               : fmt::format("{:02}:{:02}:{:02}", t / 3600, t / 60 % 60, t % 60));
      CHECK(rig.watch(70800ms) == expected);
      CHECK(downloads(rig) == before);
      CHECK(rig.objections == Words{});
    }
  }
}

TEST_CASE("signs without variables tick too, and none writes its memory for it") {
  for (const char* model : {"titan", "ald118"}) {
    Rig rig(Rig::one(
        model,
        "variables: {t: {since: {topic: t}, format: 'm:ss'}}\nmessages: {m: {text: '{t}'}}"));
    rig.publish("t", "1");
    rig.run_for(61500ms);
    CHECK(rig.pages() == Words{"1:01"});
    CHECK(rig.inspect()["stored_writes"] == 0);
  }
  CHECK(mentions(warnings_in(Rig::one("betabrite", "variables: {t: {format: 'm:ss'}}")).at(0),
                 "blinks at each tick"));
}

TEST_CASE("a sign follows an edit of a top-level variable's format") {
  const auto plant = [](const std::string& format) {
    return "variables: {t: {topic: t, format: '" + format + "'}}\n" +
           Rig::one("inview-p44", "messages: {m: {text: '{t}'}}");
  };
  Rig rig(plant("m:ss"));
  rig.publish("t", "3723");
  CHECK(rig.shows({"62:03"}));
  rig.reload(plant("h:mm:ss"));
  for (const std::string& text : rig.watch(10s)) CHECK(contains(Words{"62:03", "1:02:03"}, text));
  CHECK(rig.pages() == Words{"1:02:03"});
}

TEST_CASE("a notice that shows a timer needs no download for a tick") {
  Rig rig(Rig::one("inview-p44", "variables: {t: {since: {topic: t}, format: 'm:ss'}}"));
  rig.publish("t", "1");
  rig.command("show", R"({"markup": "Down {t}"})");
  const std::size_t before = downloads(rig);
  CHECK(rig.shows({"Down 0:20"}, "sign", 21s));
  CHECK(downloads(rig) == before);
}

TEST_CASE("a number has its band's colour, and crossing a band costs at most one download") {
  std::vector<std::pair<const char*, const char*>> signs(std::begin(with_variables),
                                                         std::end(with_variables));
  signs.insert(signs.end(), {{"titan", ""}, {"ald118", ""}, {"alpha-classic", ""}});
  for (const auto& [model, keys] : signs) {
    const std::string story = model + " "s + keys;
    INFO(story);
    Board board(Rig::one(model, keys + "\nvariables: {v: {topic: v, decimals: 0, colors: {90: "
                                       "green, 10: red, 75: Amber}}}\n"
                                       "messages: {m: {text: '<green>A{v}B'}}"s),
                "2026-12-21");
    const auto on_this_model = [&](const std::string& colors) {
      return story == "ald118 " ? std::string(colors.size(), colors[1]) : colors;
    };
    board.publish("v", "20");
    board.rig.run_for(30s);
    const std::tuple<const char*, const char*, std::size_t> steps[] = {
        {"74", "grrg", 0},   {"74.5", "gyyg", 1}, {"89", "gyyg", 0},
        {"100", "ggggg", 1}, {"10", "grrg", 1},   {"9", "ggg", 1}};
    for (const auto& [value, colors, most] : steps) {
      const std::size_t before = downloads(board.rig);
      board.publish("v", value);
      board.rig.run_for(3s);
      CHECK(board.colors() == on_this_model(colors));
      CHECK((downloads(board.rig) - before <= most || story == "alpha-classic "));
    }
    board.publish("v", "80");
    board.rig.run_for(3s);
    board.rig.restart(true);
    board.rig.run_for(5s);
    CHECK(board.colors() == on_this_model("gyyg"));
    CHECK(board.rig.state()["variables"]["v"]["color"] == "yellow");
    CHECK(board.rig.objections == Words{});
  }
}

TEST_CASE("each label has its colour, by its word or its value") {
  Board board(Rig::one("inview-p44", R"(variables:
  v: {topic: v, labels: {0: NO, 1..3: GO, 4: UP, default: XX}, colors: {0: red, go: green, default: red, XX: yellow}}
messages: {m: {text: "<yellow>{v}"}})"),
              "2026-12-21");
  for (const auto& [value, colors] :
       {std::pair("0", "rr"), {"2", "gg"}, {"4", "rr"}, {"9", "yy"}, {"null", "yy"}}) {
    board.publish("v", value);
    board.rig.run_for(5s);
    CHECK(board.colors() == colors);
  }
}

TEST_CASE("check counts the bytes that a timer's calls and a band's colours take") {
  const auto longest_text = [](const std::string& variable) {
    std::size_t size = 0;
    while (errors_in(Rig::one("inview-p44", "variables: {v: {" + variable +
                                                "}}\nmessages: {m: {text: 'x{v}" +
                                                std::string(size + 1, 'x') + "'}}"))
               .empty())
      ++size;
    return size;
  };
  CHECK(longest_text("format: 'm:ss'") == longest_text("") - 7);
  CHECK(longest_text("colors: {0: green}") == longest_text("") - 4);
}

}  // namespace signgate::test::boards

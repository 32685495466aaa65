#include "device/state_report.hpp"
#include "families/alpha_industrial/model.hpp"
#include "support/time_zone.hpp"
#include "unit/checks.hpp"

namespace signgate::test::alpha_industrial_driver {

constexpr const char* press = R"(variables: {v: {topic: v}}
messages:
  run: {text: "V {v}"}
  jam: {text: JAM, priority: high, when: {topic: jam}})";

int downloads(Rig& rig) { return rig.inspect()["stored_writes"]; }

TEST_CASE("alpha industrial: every model shows a value and an alarm, in every protocol") {
  for (const std::string& model : alpha_industrial::model_names()) {
    for (const char* way : {"protocol: modbus", "protocol: control", "address: broadcast"}) {
      INFO(model, " ", way);
      Rig rig(Rig::one(model, way + "\n"s + press));
      CHECK(rig.shows({"V --"}));
      rig.publish("v", "12");
      CHECK(rig.shows({"V 12"}));
      rig.run_for(5s);
      rig.publish("jam", "ON");
      CHECK(rig.shows({"JAM"}, "sign", 150ms));
      rig.run_for(1s);
      rig.publish("jam", "0");
      CHECK(rig.shows({"V 12"}, "sign", 150ms));
      CHECK(rig.state()["text"] == "V 12");
      CHECK(rig.objections == Words{});
    }
  }
}

TEST_CASE("alpha industrial: each value appears exactly, and nothing false shows on the way") {
  const Words values{"12.05", "-0.5",   "40000", "1234567", "7",   "-5",
                     "65535", "-32769", "0",     "99.9",    "100", "123456789012"};
  for (const char* model : {"inview-p44", "alpha-4000"}) {
    for (const char* way : {"protocol: modbus", "protocol: control"}) {
      for (std::size_t first = 0; first < values.size(); ++first) {
        Rig rig(Rig::one(
            model,
            way +
                "\nsync_clock: off\nvariables: {v: {topic: v}}\nmessages: {run: {text: '{v}'}}"s));
        REQUIRE(rig.shows({"--"}));
        std::string before = "--";
        for (std::size_t i = 0; i < 6; ++i) {
          const std::string& value = values[(first + i * 5) % values.size()];
          INFO(model, " ", way, " from ", before, " to ", value);
          rig.publish("v", value);
          rig.run_until(
              [&] {
                for (const std::string& page : rig.pages()) {
                  if (page != before && page != value) FAIL_CHECK("shows " << page);
                }
                return false;
              },
              5s);
          CHECK(rig.pages() == Words{value});
          before = value;
        }
        CHECK(rig.objections == Words{});
      }
    }
  }
}

TEST_CASE("alpha industrial: a change is a register write whenever registers can show it") {
  const std::pair<const char*, Words> series[] = {
      {"", {"1", "2", "40000", "0", "65535"}},
      {"", {"-1", "5", "-32768", "32767"}},
      {", decimals: 2", {"12.05", "12.50", "0.07", "999.99"}},
      {"", {"1234567", "1234568", "7654321"}}};
  for (const char* model : {"inview-p44", "alpha-4000"}) {
    for (const auto& [keys, values] : series) {
      Rig rig(Rig::one(
          model,
          fmt::format("variables: {{v: {{topic: v{}}}}}\nmessages: {{run: {{text: '{{v}}'}}}}",
                      keys)));
      rig.publish("v", values[0]);
      rig.run_for(5s);
      for (const std::string& value : values) {
        rig.publish("v", value);
        CHECK(rig.shows({value}, "sign", 200ms));
      }
      rig.run_for(3min);
      CHECK(downloads(rig) == 1);
    }
  }
}

TEST_CASE(
    "alpha industrial: text is a text variable on an InView, and a limited rewrite on an Alpha") {
  const char* keys = "variables: {t: {topic: t, type: text}}\nmessages: {run: {text: 'Lead {t}'}}";
  for (const auto& [model, most] : {std::pair("inview-p44", 1), std::pair("alpha-4000", 9)}) {
    Rig rig(Rig::one(model, keys));
    for (int i = 0; i <= 100; ++i) {
      rig.publish("t", fmt::format("Ann {}", i));
      rig.run_for(100ms);
    }
    CHECK(rig.shows({"Lead Ann 100"}));
    CHECK(downloads(rig) <= most);
    rig.publish("t", "Jürgen");
    CHECK(rig.shows({"Lead Jürgen"}));
    rig.publish("t", std::string(300, 'x'));
    rig.run_for(5s);
    CHECK(rig.pages().at(0).ends_with("x..."));
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("alpha industrial: a download or a clock set never costs a live alarm") {
  for (const char* way : {"protocol: modbus", "protocol: control"}) {
    Rig rig(Rig::one("inview-p44", way + "\n"s + press));
    rig.publish("jam", "1");
    rig.run_for(5s);
    for (const auto& [name, payload] :
         {std::pair("download", R"({"slot": 7, "text": "x", "priority": "high"})"),
          std::pair("sync_clock", "{}"), std::pair("set_date", R"({"date": "2001-01-04"})"),
          std::pair("clear_queue", "{}"), std::pair("refresh", "{}")}) {
      const std::string story = way + " "s + name;
      INFO(story);
      CHECK(!rig.command(name, payload).contains("error"));
      CHECK(rig.shows({"JAM"}, "sign", 500ms));
      rig.run_for(2s);
      CHECK(rig.pages() == Words{"JAM"});
    }
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("alpha industrial: a plant of preloaded messages works by slot and register alone") {
  Rig rig(Rig::one("inview-p44", R"(variables: {scrap: {topic: scrap, register: 7}}
messages: {idle: {slot: 1}, drill: {slot: 45, priority: high, when: manual}})"));
  rig.wire("line").send("\0249\\2\\1\r\02677\\8\\1\r", rig.now);
  rig.publish("scrap", "-3");
  rig.run_for(5s);
  CHECK(outcome(rig.command("raise", R"({"message": "drill"})")) == "confirmed");
  CHECK(rig.inspect()["queue"] == json("[9, 45]"));
  CHECK(outcome(rig.command("lower", R"({"message": "drill"})")) == "confirmed");
  CHECK(rig.inspect()["queue"] == json("[9, 1]"));
  Json registers(100, 0);
  registers[7] = 65533;
  registers[8] = 77;
  CHECK(rig.inspect()["registers"] == registers);
  CHECK(downloads(rig) == 0);

  rig.publish("scrap", "70000");
  CHECK(mentions(rig.state()["last_error"]["message"], "70000 does not fit register 7"));
  CHECK(rig.inspect()["registers"][7] == 65533);
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha industrial: trigger, add and remove, with a clear between the two ways") {
  for (const auto& [way, status] :
       {std::pair("protocol: modbus", "confirmed"), std::pair("protocol: control", "sent")}) {
    Rig rig(Rig::one("inview-p44", way + "\n"s + press));
    rig.run_for(5s);
    CHECK(outcome(rig.command("trigger", R"({"slot": 99})")) == status);
    CHECK(rig.inspect()["queue"] == json("[99]"));
    CHECK(rig.frames_with(":01060066006330\r\n") + rig.frames_with("\02499\\1\\1\r") == 1);
    rig.publish("jam", "1");
    CHECK(rig.shows({"JAM"}));
    CHECK(outcome(rig.command("trigger", R"({"slot": 98})")) == "deferred");
    rig.publish("jam", "0");
    CHECK(rig.shows({"Message #0098"}));
    CHECK(outcome(rig.command("add", R"({"slot": 4095})")) == status);
    CHECK(outcome(rig.command("remove", R"({"slot": 98})")) == status);
    CHECK(rig.shows({"V --", "NO BACKGROUND MESSAGE"}));
    CHECK(outcome(rig.command("clear_queue")) == status);
    CHECK(rig.pages() == Words{"V --"});
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("alpha industrial: registers, text variables and downloads by command") {
  Rig rig(Rig::one("inview-p44", "address: 3"));
  CHECK(outcome(rig.command("write_variables", R"({"first": 0, "values": [23, 734, 7]})")) ==
        "confirmed");
  CHECK(rig.frames_with(":03100000000306001702DE0007E6\r\n") == 1);
  CHECK(rig.command("read_variables", R"({"first": 1, "count": 2})")["data"]["values"] ==
        json("[734, 7]"));
  CHECK(outcome(rig.command("write_text", R"({"variable": 5, "text": "say \"hi\""})")) == "sent");
  CHECK(rig.inspect()["texts"]["5"] == "say 'hi'");
  CHECK(
      outcome(rig.command(
          "download",
          R"({"slot": 1, "text": "Hello", "priority": "high", "position": "top", "hold": 0, "justification": "left"})")) ==
      "sent");
  CHECK(rig.frames_with(":03010064\001Z03\002A2001\033\"b\011\0361\0341Hello\004\r\n") == 1);
  rig.command("download", R"({"slot": 2, "markup": "Count {1}"})");
  CHECK(rig.inspect()["queue"].empty());
  rig.command("add", R"({"slot": 2})");
  CHECK(rig.pages() == Words{"Count 734"});
  CHECK(rig.command("read_queue")["data"] == json("{'slots': [2]}"));
  CHECK(rig.command("info")["data"]["width"] == 240);
  CHECK(outcome(rig.command("write_variables", R"({"first": 99, "values": [1, 2]})")) ==
        "rejected bad_argument");
  CHECK(outcome(rig.command("download", R"({"slot": 444, "text": "x"})")) ==
        "rejected bad_argument");
  CHECK(outcome(rig.command("download", dump({{"slot", 3}, {"text", std::string(90, 'x')}}))) ==
        "rejected too_long");
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha industrial: a preview follows the manual's steps and ends by itself") {
  Rig rig(Rig::one("alpha-4000", press));
  rig.run_for(5s);
  CHECK(outcome(rig.command("preview", R"({"text": "Try", "ttl": "3s"})")) == "confirmed");
  CHECK(rig.pages() == Words{"Try"});
  CHECK(rig.shows({"V --"}, "sign", 4s));
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha industrial: dangerous commands need allow, and the sign is repainted after them") {
  CHECK(outcome(Rig(Rig::one("inview-p44")).command("clear_memory")) == "rejected not_allowed");
  Rig rig(
      Rig::one("inview-p44",
               "allow: [clear_memory, partition, set_address, raw, download_packet]\n"s + press));
  rig.run_for(5s);
  CHECK(outcome(rig.command("partition", R"({"size": 200})")) == "sent");
  CHECK(rig.shows({"V --"}));
  CHECK(outcome(rig.command("show", std::string(150, 'x'))) == "confirmed");
  rig.command("hide");
  CHECK(outcome(rig.command("clear_memory")) == "sent");
  CHECK(rig.shows({"V --"}));
  CHECK(rig.inspect()["partition"] == 100);
  CHECK(outcome(rig.command("download_packet",
                            dump({{"hex", to_hex("\001Z00\002A0007\033 b\011Raw\004")}}))) ==
        "sent");
  CHECK(rig.inspect()["slots"]["7"] == "Raw");
  CHECK(rig.command("raw", dump({{"hex", to_hex(":010300050001F6\r\n")}}))["data"]["reply"] ==
        to_hex(":0103020000FA\r\n"));
  CHECK(outcome(rig.command("set_address", R"({"address": 4})")) == "sent");
  CHECK(rig.inspect()["address"] == 4);
  CHECK(rig.objections == Words{});
}

TEST_CASE(
    "alpha industrial: the clock is kept in local time, across summer time and a change of the "
    "host's clock") {
  const TimeZone zone(TimeZone::berlin);
  Rig rig(Rig::one("inview-p44", "messages: {clock: {text: '<date dd.mm.yy> <time>'}}"));
  CHECK(rig.shows({"20.12.26 13:00"}));
  rig.wall_offset += 24h * 97 + 12h + 57min;  // three minutes before summer time
  CHECK(rig.shows({"28.03.27 01:57"}, "sign", 10s));
  CHECK(rig.shows({"28.03.27 03:00"}, "sign", 4min));
  rig.run_for(2min);
  const int sets = rig.inspect()["clock_sets"];
  rig.run_for(1h);
  CHECK(rig.inspect()["clock_sets"] == sets);
}

TEST_CASE("alpha industrial: the heartbeat is enabled, and keeps an idle sign content") {
  Rig rig(Rig::one("inview-p44", "protocol: control"));
  rig.run_for(30s);
  CHECK(rig.inspect()["heartbeat"] == true);
  CHECK(rig.inspect()["longest_silence_ms"] <= 510);
  Rig without(Rig::one("inview-p44", "", "heartbeat: off"));
  without.run_for(5s);
  CHECK(without.frames_with("E00\0049D") == 1);
  CHECK(without.frames_with(":00\r\n") == 0);
}

TEST_CASE("alpha industrial: a broadcast device keeps clear of its addressed neighbours") {
  Rig rig(Rig::one("inview-p44", press) +
          "  all: {bus: line, model: inview-p44, address: broadcast, variables: {w: {topic: w}}, "
          "messages: {m: {text: 'W {w}'}}}");
  rig.publish("v", "1");
  rig.publish("w", "2");
  rig.run_for(10s);
  CHECK(rig.shows({"V 1", "W 2"}));
  rig.publish("jam", "1");
  rig.command("clear_queue", "{}", "all");
  CHECK(rig.shows({"JAM"}, "sign", 500ms));
  CHECK(rig.objections == Words{});
}

TEST_CASE("alpha industrial: a broadcast and an addressed device undo nothing of each other's") {
  Rig rig(Rig::one("inview-p44", press) +
          "  all: {bus: line, model: inview-p44, address: broadcast, allow: [clear_memory], "
          "messages: {go: {text: GO, priority: high, when: {topic: go}}}}");
  rig.run_for(10s);
  CHECK(outcome(rig.command("download", R"({"slot": 440, "text": "x"})", "all")) ==
        "rejected bad_argument");
  rig.command("clear_memory", "{}", "all");
  CHECK(rig.shows({"V --"}));
  rig.command("trigger", R"({"slot": 7})");
  rig.publish("go", "1");
  rig.run_for(5s);
  CHECK(rig.pages() == Words{"GO"});
  rig.command("clear_queue");
  CHECK(rig.pages() == Words{"GO"});
}

TEST_CASE("alpha industrial: a broadcast alarm outlasts the setting of a sign's clock") {
  for (Duration phase = 0s; phase < 1500ms; phase += 100ms) {
    Rig rig(Rig::one("inview-p44", press) +
            "  all: {bus: line, model: inview-p44, address: broadcast, "
            "messages: {go: {text: GO, priority: high, when: {topic: go}}}}");
    rig.run_for(10s);
    rig.publish("sg/sign/cmd/sync_clock", "");
    rig.run_for(phase);
    rig.publish("go", "1");
    rig.run_for(5s);
    CHECK(rig.pages() == Words{"GO"});
  }
}

TEST_CASE("alpha industrial: a value that keeps changing never holds up an alarm or a result") {
  for (const char* way : {"protocol: modbus", "protocol: control"}) {
    Rig rig(Rig::one("alpha-4000", way + R"(
variables: {t: {type: text}}
messages:
  drill: {text: "DRILL {t}", priority: high}
  fire: {text: FIRE, priority: high, when: manual})"s));
    for (int i = 0; i < 100; ++i) {
      rig.set("t", std::to_string(i));
      if (i == 20) rig.publish("sg/sign/cmd/raise", R"({"message": "fire"})");
      if (i == 40) rig.publish("sg/sign/cmd/download", R"({"slot": 7, "markup": "Rate {t}"})");
      rig.run_for(100ms);
      if (i == 39) CHECK(contains(rig.pages(), "FIRE"));
    }
    CHECK(rig.results.size() == 2);
    CHECK(downloads(rig) <= 12);
  }
}

TEST_CASE("alpha industrial: what commands put up hides no alarm, and spoils no stored text") {
  Rig rig(Rig::one("inview-p44",
                   "last_slot: 1000\nallow: [partition]\nmessages: {drill: {slot: 45, priority: "
                   "high, when: manual}}"));
  rig.command("download", R"({"slot": 7, "text": "KEEP", "priority": "medium"})");
  rig.command("preview", R"({"slot": 7, "text": "draft", "ttl": 1})");
  rig.run_for(3s);
  CHECK(rig.inspect()["slots"]["7"] == "KEEP");
  rig.command("add", R"({"slot": 7})");
  rig.command("raise", R"({"message": "drill"})");
  CHECK(rig.pages() == Words{"Message #0045"});
  CHECK(outcome(rig.command("partition", R"({"size": 450})")) == "rejected bad_argument");
}

TEST_CASE(
    "alpha industrial: a shared value is broadcast once only if all signs are listed, and read "
    "back") {
  const auto plant = [](const char* bus_keys) {
    const char* map =
        "model: inview-p44, variables: {own: {}, line: {topic: line}}, messages: {m: {text: '{own} "
        "{line}'}}";
    return fmt::format(
        "buses: {{line: {{port: /dev/null, {1}}}}}\ndevices:\n  sign: {{bus: line, {0}}}\n  b: "
        "{{bus: line, address: 2, {0}}}\n  c: {{bus: line, address: 3, {0}}}",
        map, bus_keys);
  };
  for (const bool listed : {true, false}) {
    Rig rig(plant(listed ? "all_listed: true" : ""));
    rig.set("own", "1");
    rig.publish("line", "5");
    rig.run_for(20s);
    rig.frames.clear();
    rig.publish("line", "6");
    rig.set("own", "2");
    rig.run_for(200ms);
    CHECK(rig.frames_with(":FF0600010006") == (listed ? 1 : 0));
    CHECK(rig.frames_with(":02060001") == (listed ? 0 : 1));
    CHECK(rig.pages("sign") == Words{"2 6"});
    CHECK(rig.pages("c") == Words{"-- 6"});
    rig.run_for(3s);
    CHECK(rig.state("c")["evidence"] == "confirmed");

    rig.tampering.request = [](const std::string&, const Bytes& request) {
      return request.starts_with(":FF06") ? "" : request;
    };
    rig.publish("line", "7");
    CHECK(rig.run_until([&] {
      const Json shown = device::shown_on(*rig.plant().find("c"));
      return shown["evidence"] == "confirmed" && shown["text"] == "-- 7";
    }));
    CHECK(rig.pages("c") == Words{"-- 7"});
    rig.set("line", "8");
    CHECK(rig.shows({"2 8"}));
    CHECK(rig.shows({"-- 7"}, "b"));
    CHECK(!rig.logged("lost its contents"));
  }
}

TEST_CASE("alpha industrial: max_frame_time splits a write") {
  Rig rig(Rig::one("inview-p44", "", "max_frame_time: 100ms"));
  CHECK(outcome(rig.command("write_variables", dump({{"values", Json(60, 7)}}))) == "confirmed");
  CHECK(rig.inspect()["registers"][59] == 7);
  for (const Rig::Frame& frame : rig.frames)
    CHECK(rig.wire("line").format().time_of(frame.bytes.size() + 17) <= 100ms);
}

TEST_CASE("alpha industrial: the simulator objects to what the manual forbids") {
  const Bytes download = ":FF010064\001Z00\002A0001\033 b\011";
  const std::pair<Bytes, const char*> offences[] = {
      {download + "x\004\r\n:00\r\n", "broken pause"},
      {download + Bytes(86, 'x') + "\004\r\n", "oversize"},
      {download + "\0348x\004\r\n", "no code"},
      {":01060066006331\r\n", "LRC"},
      {":01030064000197\r\n", "does not allow"},
      {"\0245\r\0246\\2\\1\r", "must be cleared"},
      {"\02640000\\1\\1\r", "bad Ctrl-V"}};
  for (const auto& [bytes, objection] : offences) {
    Rig rig(Rig::one("inview-p44"));
    rig.plug("line", false);
    rig.wire("line").send(bytes, rig.now);
    rig.run_for(1s);
    const std::string heard = join(rig.objections);
    CHECK_MESSAGE(mentions(heard, objection), heard);
  }
}

TEST_CASE("an Alpha whose download was cut short gets its pause after an InView's too") {
  Rig rig(Rig::one("inview-p44") + "  other: {bus: line, address: 2, model: alpha-4000}");
  rig.run_for(10s);
  rig.tampering.request = [](const std::string&, const Bytes& bytes) {
    return bytes.starts_with(":01010064")
               ? ":02010064\x01Z00\002A0001" + bytes.substr(bytes.find('\x1B'))
               : bytes;
  };
  rig.command("show", "Hi");
  CHECK(!mentions(join(rig.objections), "broken pause"));
}

}  // namespace signgate::test::alpha_industrial_driver

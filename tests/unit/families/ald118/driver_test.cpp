#include "families/ald118/codec.hpp"
#include "image/image.hpp"
#include "unit/checks.hpp"

namespace signgate::test::ald118_family {

using namespace signgate::ald118;

TEST_CASE(
    "ald118: the numbering is probed, live text scrolls when wide, and stored memory is "
    "untouched") {
  for (const char* base : {"0", "1"}) {
    Rig rig(
        Rig::one("ald118", "variables: {v: {type: text}}\nmessages: {run: {text: '<yellow>{v}'}}"));
    CHECK(rig.drop("sign").simulator->set("index_base", base));
    rig.set("v", "5 € für ½");
    CHECK(rig.shows({"5 € für ½"}));
    CHECK(rig.frames_with("5 \x80 f\xFCr \xBD" + Bytes(8, '\x7F') + Bytes(8, '\xBF')) == 1);
    CHECK(rig.inspect()["running"] == 1);
    CHECK(rig.drop("sign").simulator->set("naks", "2"));
    rig.set("v", "Seventeen letters");
    CHECK(rig.shows({"Seventeen letters"}, "sign", 500ms));
    CHECK(rig.inspect()["running"] == 2);
    CHECK(text_of(rig.command("info")["data"]["index_base"]) == base);
    CHECK(rig.command("read_string", R"({"display": "scrolling"})")["data"]["text"] ==
          "Seventeen letters");
    CHECK(rig.inspect()["stored_writes"] == 0);
    CHECK(rig.objections == Words{});
  }
}

TEST_CASE("ald118: screens with durations, images, scrolling, start and stop") {
  Rig rig(Rig::one("ald118"));
  CHECK(outcome(rig.command(
            "screens",
            R"({"screens": [{"markup": "<green>A", "duration": "1.5s"}, "B"], "intensity": 5})")) ==
        "confirmed");
  CHECK(rig.pages() == Words{"A", "B"});
  CHECK(rig.command("read_configuration")["data"]["transient_ms"] == json("[1500, 3000]"));
  CHECK(rig.command("read_string")["data"]["row_colors"] == "8585858585858585");

  // Two pixels by one: red, then yellow.
  const char* png =
      "iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAIAAAB7QOjdAAAAD0lEQVR4nGP4z8Dw/"
      "z8DAAr8Av5QCyxtAAAAAElFTkSuQmCC";
  const std::pair<Json, const char*> images[] = {
      {{{"image", png}}, "130"},
      {{{"image", "P1 3 1 0 1 1"}, {"color", "green"}}, "022"},
      {{{"image", image::to_base64("P4 3 1\n\xA0")}}, "101"}};
  for (const auto& [arguments, row] : images) {
    CHECK(outcome(rig.command("screens", dump(arguments))) == "confirmed");
    CHECK(text::rows_of(rig.drop("sign").simulator->picture(rig.now))[0].starts_with(row));
  }
  CHECK(rig.command("read_row", R"({"row": 0})")["data"]["bits"] == "A00000000000000000000000");
  for (const Bytes& bad :
       {"P1 3 1 0"s, "P1 97 1 " + Bytes(97, '1'), "P1 99999 99999"s, "!!"s, std::string(png, 60)}) {
    CHECK(rig.command("screens", dump({{"image", bad}}))["status"] == "rejected");
  }
  rig.command("scroll", R"({"text": "Go", "step": "25ms"})");
  CHECK(rig.inspect()["running"] == 2);
  rig.command("stop");
  CHECK(rig.inspect()["running"].is_null());
  CHECK(rig.objections == Words{});
}

TEST_CASE("ald118: any kind of message follows any other across a restart") {
  const Words sources{"<yellow>Run", "<flash>Jam", "<yellow><flash>Hot",
                      "Much too wide for the display", "<yellow>Too wide, and in two frames"};
  for (const std::string& first : sources) {
    for (const std::string& second : sources) {
      Rig rig(Rig::one("ald118"));
      for (const std::string& source : {first, second})
        rig.command("show", dump({{"markup", source}}));
      rig.restart(true);
      CHECK(outcome(rig.command("show", "Alarm")) == "confirmed");
      CHECK(rig.objections == Words{});
    }
  }
}

TEST_CASE(
    "ald118: stored screens are written only on change, within a budget that survives a kill") {
  Rig rig(Rig::one("ald118", "stored_writes_per_day: 2"));
  CHECK(rig.command("store", R"({"text": "One"})")["data"] ==
        json("{'written': true, 'writes_left': 1}"));
  rig.run_for(1s);
  const Json writes = rig.inspect()["stored_writes"];
  rig.restart(false);
  CHECK(rig.command("store", R"({"text": "One"})")["data"]["written"] == false);
  CHECK(rig.inspect()["stored_writes"] == writes);
  rig.command("store", R"({"text": "Two"})");
  rig.restart(false);
  CHECK(outcome(rig.command("store", R"({"text": "Three"})")) == "rejected budget_spent");
  rig.command("start");
  CHECK(rig.pages() == Words{"Two"});
  rig.wall_offset += 24h;
  rig.run_for(7s);
  CHECK(outcome(rig.command("store", R"({"text": "Three"})")) == "confirmed");
  CHECK(rig.objections == Words{});
}

TEST_CASE("ald118: a text is not confirmed if the power failed between two attempts at a frame") {
  for (int lost = 0; lost < 14; ++lost) {
    Rig rig(Rig::one("ald118"));
    int frames = 0;
    rig.tampering.request = [&](const std::string&, const Bytes& request) {
      if (frames++ != lost) return request;
      rig.power("sign", true);
      return Bytes();
    };
    const bool confirmed = outcome(rig.command("show", "Note")) == "confirmed";
    CHECK((!confirmed || rig.pages() == Words{"Note"}));
    CHECK(rig.shows({"Note"}, "sign", 30s));
  }
}

TEST_CASE("ald118: the numbering is found though an invalid screen or row reads as empty") {
  for (const bool from_0 : {true, false}) {
    Rig rig(Rig::one("ald118"));
    rig.switch_on({"invalid_row_reads_empty", "invalid_screen_has_no_string"});
    if (from_0) rig.switch_on({"counts_from_0"});
    CHECK(rig.command("info")["data"]["index_base"] == (from_0 ? 0 : 1));
    CHECK(outcome(rig.command("screens", R"({"image": "P1 2 1 1 0"})")) == "confirmed");
    CHECK(rig.drop("sign").simulator->picture(rig.now).at(0, 0) == text::red_led);
  }
}

TEST_CASE(
    "ald118: scrolling text that cannot be read back is not restarted, and returns after a power "
    "cut") {
  for (const char* quirk : {"scroll_read_refused", "scroll_read_unanswered"}) {
    Rig rig(Rig::one("ald118", "messages: {m: {text: '<scroll>Round and round'}}"));
    rig.switch_on({quirk});
    rig.run_for(20s);
    const int starts = rig.inspect()["starts"];
    rig.run_for(30s);
    CHECK(rig.inspect()["starts"] == starts);
    rig.power("sign", true);
    CHECK(rig.shows({"Round and round"}, "sign", 5s));
  }
}

}  // namespace signgate::test::ald118_family

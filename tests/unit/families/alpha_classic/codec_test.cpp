#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/model.hpp"
#include "unit/checks.hpp"

namespace signgate::test::classic {

TEST_CASE("classic: checksums and packets are the published ones") {
  CHECK(alpha_classic::checksum_of("AAHELLO") == "01FB");
  CHECK(alpha_classic::checksum_of("GaREAD ME") == "027B");
  CHECK(alpha_classic::packet(0, "AAHELLO") ==
        hex("00 00 00 00 00 01") + "Z00\002AAHELLO\00301FB\004");
  const Bytes clean = "\001000" + hex("02 45 2A 40 03") + "00B4\004";
  check_reply_is_found(alpha_classic::reply_to("F*"), clean, "\001000\002E*\003\004");
  CHECK(alpha_classic::complaints_in(alpha_classic::data_in(clean)) == Words{});
  CHECK(alpha_classic::complaints_in("\x58") == Words{"an overflow", "a wrong checksum"});
  CHECK(alpha_classic::reply_to("F*")("\001000" + hex("02 45 2A 41 03") + "00B4\004").verdict ==
        bus::Match::Verdict::incomplete);
}

// The simulator shares the encoder's table, so only this test holds it to the protocol.
TEST_CASE("classic: each effect has its published mode") {
  const auto names_for = [](const std::string& prefix, std::string_view codes) {
    Words names;
    for (const char code : codes) {
      for (const alpha_classic::Effect& effect : alpha_classic::effects) {
        if (effect.mode == prefix + code) names.emplace_back(effect.name);
      }
    }
    return join(names, " ");
  };
  CHECK(names_for("", "cmot") == "flash scroll-up auto compressed");
  CHECK(names_for("", "efghpq") == "roll-up roll-down roll-left roll-right roll-in roll-out");
  CHECK(names_for("", "ijklrs") == "wipe-up wipe-down wipe-left wipe-right wipe-in wipe-out");
  CHECK(names_for("n", "01234567") ==
        "twinkle sparkle snow interlock switch slide spray starburst");
  CHECK(names_for("n", "89ABS") == "welcome slot-machine news-flash trumpet thank-you");
  CHECK(names_for("n", "UVWXYZ") ==
        "no-smoking dont-drink-and-drive animal fireworks car cherry-bomb");
}

}  // namespace signgate::test::classic

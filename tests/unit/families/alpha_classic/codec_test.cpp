#include "families/alpha_classic/codec.hpp"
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

}  // namespace signgate::test::classic

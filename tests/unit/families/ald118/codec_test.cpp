#include "families/ald118/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::ald118_family {

using namespace signgate::ald118;

// The manual prints no frames. These follow its field lists, with the checksums worked out apart
// from the encoder.
TEST_CASE("ald118: requests as the manual lays them out") {
  CHECK(encode(5, body::configure(Display::transient, 96, 8, {2, {500, 1000}})) ==
        hex("01 05 FF 01 0A 01 60 08 01 02 02 01 F4 03 E8 86"));
  CHECK(encode(5, body::load_string(Display::transient, 1, 1, {0, "Hi", "\x7F\x7F"})) ==
        hex("01 05 FF 01 0B 02 00 01 01 01 02 02 48 69 7F 7F D3"));
  CHECK(encode(5, body::load_row({Display::stored, 1, 2, 3}, {0xBF, "\xA0"})) ==
        hex("01 05 FF 01 08 03 00 01 02 03 BF 01 A0 EF"));
  CHECK(encode(0, body::start(Display::scrolling)) == hex("01 00 FF 01 02 04 02 FB"));
  CHECK(encode(5, body::stop()) == hex("01 05 FF 01 01 05 FE"));
  CHECK(encode(5, body::read_configuration()) == hex("01 05 FF 01 01 06 FD"));
  CHECK(encode(5, body::read_string(Display::transient, 0)) == hex("01 05 FF 01 03 07 01 00 FF"));
  CHECK(encode(5, body::read_row({Display::transient, 0, 1, 7})) ==
        hex("01 05 FF 01 05 08 01 00 01 07 F0"));
  CHECK(encode(5, body::read_firmware()) == hex("01 05 FF 01 01 09 F2"));
}

TEST_CASE("ald118: replies as the manual lays them out, split anywhere or behind noise") {
  const auto found = [](const Bytes& request, const Bytes& reply) {
    check_reply_is_found(reply_to(5, request), reply, "\x01\xFF\x05\x06");
    return decode_reply(reply);
  };
  CHECK(found(body::stop(), hex("01 FF 05 01 03 05 00 06 FA")) == "");
  CHECK(mentions(found(body::stop(), hex("01 FF 05 01 03 05 FF 06 05")).error().message,
                 "hardware failure"));
  CHECK(found(body::read_configuration(),
              hex("01 FF 05 01 0C 06 00 60 08 01 01 02 0B B8 01 F4 06 DA"))
            .and_then(decode_configuration)
            ->transient == std::vector{500});
  CHECK(found(body::read_firmware(), hex("01 FF 05 01 0C 09 00 01 02 08 04 20 01 00 01 56 06 80"))
            .and_then(decode_limits)
            ->scroll_length == 256);
  CHECK(found(body::read_string({}, 0), hex("01 FF 05 01 0B 07 00 01 00 01 01 7F 03 01 41 06 CD"))
            .and_then(decode_string)
            .value()
            ->characters == "A");
  const Bytes nak = hex("01 FF 05 01 02 00 15 ED");
  check_reply_is_found(reply_to(5, body::stop()), nak, "\x01\xFF\x05");
  CHECK(reply_to(0, body::stop())(nak).verdict == bus::Match::Verdict::send_again);
  CHECK(reply_to(6, body::stop())(nak).verdict == bus::Match::Verdict::incomplete);
}

}  // namespace signgate::test::ald118_family

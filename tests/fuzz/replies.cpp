// Every family's search for a reply, and its decoders, against a device that answers anything.
#include "families/ald118/codec.hpp"
#include "families/alpha2/codec.hpp"
#include "families/alpha_classic/codec.hpp"
#include "families/alpha_classic/layout.hpp"
#include "families/alpha_industrial/codec.hpp"
#include "families/titan/codec.hpp"
#include "families/titan/formats.hpp"
#include "support/checksum.hpp"
#include "support/fuzz_input.hpp"

namespace signgate::test {
namespace {

/// Hands the reply, if there is one, to `decode`.
void find(const bus::Matcher& match, ByteView received, const auto& decode) {
  const bus::Match found = match(received);
  if (found.verdict != bus::Match::Verdict::reply) return;
  insist(received.find(found.frame) != ByteView::npos);
  (void)decode(found.frame);
}

void as_alpha_industrial(int variant, ByteView received) {
  using namespace alpha_industrial::modbus;
  find(reply_to(variant % 2 == 0 ? read(1, 0, variant / 2 + 1) : write_one(1, 0, 1)), received,
       decode_reply);
  (void)decode_write(received);
  (void)alpha_industrial::packet::slot_loaded_by(received);
  (void)alpha_industrial::packet::partition_set_by(received);
}

void as_alpha_classic(int variant, ByteView received) {
  using namespace alpha_classic;
  find(reply_to(variant % 2 == 0 ? "F*" : "BA"), received, data_in);
  (void)complaints_in(received);
  (void)size_in(received, 'A', 'A');
}

void as_titan(int variant, ByteView received) {
  using titan::Code;
  constexpr std::array codes{Code::contacts, Code::bounds, Code::read_stored, Code::display};
  const titan::Request request{codes.at(variant % codes.size())};
  find(reply_to(1, request), received, [&](ByteView frame) {
    (void)check_characters_in(frame, request);
    return titan::decode_reply(frame);
  });
  (void)titan::size_in_bounds(received);
}

void as_ald118(int variant, ByteView received) {
  using namespace ald118;
  find(reply_to(variant % 2, body::read_configuration()), received, decode_reply);
  (void)decode_configuration(received);
  (void)decode_limits(received);
  (void)decode_string(received);
  (void)decode_row(received);
}

void as_alpha2(int variant, ByteView received) {
  using namespace alpha2;
  find(reply_to(read_clock(0), variant == 0 ? std::nullopt : std::optional(variant)), received,
       decode_reply);
  (void)decode_clock(received);
  (void)decode_display(received);
}

}  // namespace
}  // namespace signgate::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace signgate::test;
  constexpr std::array families{as_alpha_industrial, as_alpha_classic, as_titan, as_ald118,
                                as_alpha2};
  FuzzInput input(data, size);
  const auto read = families.at(input.number(families.size()));
  const auto variant = static_cast<int>(input.number(8));
  signgate::Bytes received = input.bytes();
  read(variant, received);
  mend_checksum(received);
  read(variant, received);
  return 0;
}

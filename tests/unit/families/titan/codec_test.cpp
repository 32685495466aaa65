#include "families/titan/codec.hpp"
#include "unit/checks.hpp"

namespace signgate::test::titan_family {

using titan::Code;

TEST_CASE("titan: the manual's requests") {
  CHECK(titan::encode(1, {Code::contacts, titan::all_contacts}) == "\002F901011001\003");
  CHECK(titan::encode(1, {Code::bounds}) == "\002F901020001\003");
  CHECK(titan::encode(1, {Code::identity}) == "\002F901300001\003");
  CHECK(titan::encode(1, {Code::clear}) == "\002F901600001\003");
  CHECK(titan::encode(1, {Code::delete_stored, 0, "01"}) == "\002F90165000101\003");
  CHECK(titan::encode(1, {Code::read_stored, 0, "01"}) == "\002F9019B000101\003");
  CHECK(titan::encode(1, {Code::show_stored, 0, "3C", true}) == "\002F9019C00033C\003");
  CHECK(titan::encode(0, {Code::clear}) == "\002F900600000\003");
}

TEST_CASE("titan: replies in each of the manual's shapes, split anywhere or behind noise") {
  const bus::Matcher contacts = titan::reply_to(1, {Code::contacts, titan::all_contacts});
  for (const char* reply :
       {"\002F90101100005\003", "\002FD01011000055A\003", "\002FF0101100005\003"}) {
    check_reply_is_found(contacts, reply, "\002\003FD01");
    CHECK(titan::decode_reply(reply)->starts_with("05"));
  }
  check_reply_is_found(titan::reply_to(1, {Code::display}), "\002FD01610000\003", "\002\003FD01");
  for (const char* other : {"\002F901011001\003", "\002FD0201100005\003", "\002FD0101000001\003",
                            "\002FD01011000\003"}) {
    CHECK(contacts(other).verdict == bus::Match::Verdict::incomplete);
  }
  // Once the sign's shape is known, a reply that has lost a character is none.
  const bus::Matcher known = titan::reply_to(1, {Code::contacts, titan::all_contacts}, {0, false});
  CHECK(known("\002FD010110000\003").verdict == bus::Match::Verdict::incomplete);
  CHECK(titan::decode_reply(contacts("\002FD010110019005\003").frame).error().message ==
        "error 9005: the message is too long");
  CHECK(mentions(titan::decode_reply(contacts("\002FD01011080\003").frame).error().message,
                 "locked"));
}

}  // namespace signgate::test::titan_family

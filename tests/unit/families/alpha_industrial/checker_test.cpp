#include "unit/families/alpha_industrial/parts.hpp"

namespace signgate::test::inview_parts {

TEST_CASE("checker: the witness is written once, and its absence afterwards is a loss") {
  Parts parts;
  const Words first = parts.read_before_change();
  REQUIRE(first.size() == 3);
  CHECK(first[1].starts_with("register 99 = "));
  parts.checker.invalidate();
  CHECK(parts.read_before_change() == Words{"read registers 99-99"});
  CHECK(parts.losses == 1);
  parts.rig.power("sign", true);
  parts.run(parts.checker.read_witness_since(never).value());
  CHECK(parts.losses == 2);
  CHECK(parts.reports == Words{"the sign has lost its contents; repainting"});
}

TEST_CASE("checker: reads that are refused or unanswered hold nothing up for long") {
  Parts parts({"register_read_refused", "queue_read_unanswered"});
  CHECK(parts.read_before_change().size() == 6);
  CHECK(!parts.checker.can_notice_loss());
  CHECK(!parts.checker.confirm({device::Urgency::command, parts.rig.now}));
  CHECK(mentions(join(parts.reports), "signgate verify"));
}

}  // namespace signgate::test::inview_parts

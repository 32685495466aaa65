#include "unit/families/alpha_industrial/parts.hpp"

namespace signgate::test::inview_parts {

TEST_CASE("queue: an entry behind a hole is not lost, and an empty place is no entry") {
  for (const char* quirk : {"queue_has_holes", "empty_entry_reads_4095"}) {
    Parts parts({quirk});
    for (int slot = 1; slot <= 9; ++slot) parts.run(parts.sign.queue.add(slot));
    parts.read_queue();
    for (int slot = 1; slot <= 8; ++slot) parts.run(parts.sign.queue.remove(slot));
    CHECK(!parts.read_queue().ours_are_missing);
    CHECK(parts.sign.queue.entries() == std::vector{9});
  }
}

TEST_CASE("queue: one of ours is never taken to be there only because it is listed") {
  Parts parts({"queue_has_stale_tail"});
  Queue& queue = parts.sign.queue;
  parts.run(queue.add(7));
  for (int attempt = 0; attempt < 2; ++attempt) {
    CHECK(queue.is_readable());
    parts.run(queue.remove(7));
    parts.read_queue();
    CHECK(!queue.has(7));
  }
  CHECK(!queue.is_readable());
  CHECK(!queue.owes_clear());
}

TEST_CASE("queue: a foreign entry is put back after a clear, and missed by nobody when it goes") {
  Parts parts;
  parts.read_queue();
  parts.run(Requests(parts.model).add(9, {}));
  CHECK(parts.read_queue().newcomers == std::vector{9});
  parts.run(parts.sign.queue.clear());
  CHECK(parts.run_all([&] { return parts.sign.queue.restore(); }) == Words{"add slot 9"});
  parts.read_queue();
  parts.run(Requests(parts.model).remove(9, {}));
  CHECK(!parts.read_queue().ours_are_missing);
}

}  // namespace signgate::test::inview_parts

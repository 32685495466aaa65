#include "unit/families/alpha_industrial/parts.hpp"

namespace signgate::test::inview_parts {

TEST_CASE("planner: a new page goes up before the old one comes down") {
  Parts parts;
  parts.sign.message_slots.on_download = [](int, const auto&) {};
  parts.read_before_change();
  parts.change_command_state([](CommandState& command_state) { command_state.added = {5}; });
  CHECK(parts.change_pages() == Words{"add slot 5"});
  parts.change_command_state([](CommandState& command_state) {
    command_state = {.added = {6}, .downloads = {{6, {"Six"}}}};
  });
  CHECK(parts.change_pages() ==
        Words{"read registers 99-99", "download slot 6: Six", "read the queue", "remove slot 5"});
  CHECK(parts.rig.pages() == Words{"Six"});
}

}  // namespace signgate::test::inview_parts

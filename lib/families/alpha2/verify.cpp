#include "families/alpha2/codec.hpp"
#include "families/alpha2/driver.hpp"

namespace signgate::alpha2 {

Result<> verify(const config::Device& device, device::VerifySession& session) {
  const int station = *device.address;
  const auto ask = [&](const Bytes& request, const char* meaning) -> Result<Bytes> {
    const auto reply = session.exchange(
        {.request = request, .meaning = meaning, .match = reply_to(request), .longest_reply = 120});
    return reply ? decode_reply(*reply) : device::no_answer();
  };
  if (!session.announce("This only reads: the line check, the clock and the display."))
    return device::called_off();
  if (const auto checked = ask(line_check(station), "line check"); !checked)
    return fail(checked.error());
  session.tell("It answers.");
  if (const auto clock = decode_clock(ask(read_clock(station), "read the clock").value_or(""))) {
    const LocalTime& time = clock->time;
    session.tell(fmt::format("Its clock says {}-{:02}-{:02} {:02}:{:02}.", time.year, time.month,
                             time.day, time.hour, time.minute));
  } else {
    session.leave_unsettled("the layout of its clock: give 'adjust' to sync_clock and set_clock");
  }
  if (const auto lines =
          decode_display(ask(read_display(station), "read the display").value_or(""))) {
    session.tell("Its display says " + quote(trim(lines->front())) + " on the first line.");
  } else {
    session.leave_unsettled("the layout of its display: read_display gives only data.raw");
  }
  return {};
}

}  // namespace signgate::alpha2

#include "families/alpha_industrial/requests.hpp"

namespace signgate::alpha_industrial {

Requests Requests::to_all() const {
  Requests all = *this;
  all.address_ = broadcast_address;
  return all;
}

Step Requests::trigger(int slot, Done done) const {
  return change_queue(control::Function::trigger, queue_register, slot,
                      fmt::format("trigger slot {}", slot), std::move(done));
}

Step Requests::add(int slot, Done done) const {
  return change_queue(control::Function::add, add_register, slot, fmt::format("add slot {}", slot),
                      std::move(done));
}

Step Requests::remove(int slot, Done done) const {
  return change_queue(control::Function::remove, remove_register, slot,
                      fmt::format("remove slot {}", slot), std::move(done));
}

Step Requests::clear_queue(Done done) const {
  return change_queue(control::Function::remove, remove_register, -1, "clear the queue",
                      std::move(done));
}

Step Requests::change_queue(control::Function function, int target, int slot, std::string meaning,
                            Done done) const {
  if (control_)
    return send(control::message(function, slot, address_), std::move(meaning), std::move(done));
  return modbus_write(modbus::write_one(address_, target, static_cast<Word>(slot)),
                      std::move(meaning), true, std::move(done));
}

Step Requests::write(int first, const std::vector<Word>& values, Done done) const {
  if (values.size() > 1) {
    return modbus_write(modbus::write_many(address_, first, values),
                        fmt::format("write registers {}-{}", first, first + values.size() - 1),
                        false, std::move(done));
  }
  std::string meaning = fmt::format("register {} = {}", first, values.at(0));
  if (control_)
    return send(control::number(first, static_cast<std::int16_t>(values[0]), address_),
                std::move(meaning), std::move(done));
  return modbus_write(modbus::write_one(address_, first, values[0]), std::move(meaning), true,
                      std::move(done));
}

Step Requests::write_text(int variable, const std::string& text, Done done) const {
  return send(control::text(variable, text, address_),
              fmt::format("text variable {} = \"{}\"", variable, text), std::move(done));
}

Step Requests::read(int first, int count, Read use) const {
  const Bytes frame = modbus::read(address_, first, count);
  return {{.request = frame,
           .meaning = first == queue_register
                          ? "read the queue"
                          : fmt::format("read registers {}-{}", first, first + count - 1),
           .match = modbus::reply_to(frame),
           .longest_reply = static_cast<std::size_t>(11 + 4 * count)},
          [use = std::move(use)](ByteView reply, TimePoint now) {
            return modbus::decode_reply(reply).map([&](const std::vector<Word>& values) {
              if (use) use(values, now);
            });
          }};
}

Step Requests::send_packet(const Framing& framing, ByteView packet, std::string meaning,
                           Duration pause, Done done) const {
  // As long as the slowest sign on the bus needs: an Alpha that is still storing would take the
  // next packet for the rest of this one.
  if (pause > 0s) pause = std::max(pause, least_pause_);
  Step step =
      send(function_01_frame(address_, packet, framing), std::move(meaning), std::move(done));
  step.transaction.pause = pause;
  return step;
}

Step Requests::send(Bytes frame, std::string meaning, Done done) const {
  return {{.request = std::move(frame),
           .meaning = std::move(meaning),
           .broadcast = address_ == broadcast_address},
          [done = std::move(done)](ByteView reply, TimePoint) -> Result<> {
            if (!reply.empty()) {
              if (const auto decoded = modbus::decode_reply(reply); !decoded)
                return fail(decoded.error());
            }
            if (done) done();
            return {};
          }};
}

Step Requests::modbus_write(Bytes frame, std::string meaning, bool single, Done done) const {
  Step step = send(std::move(frame), std::move(meaning), std::move(done));
  if (address_ != broadcast_address) {
    step.transaction.match = modbus::reply_to(step.transaction.request);
    step.transaction.reply_repeats_request = single;
    step.transaction.longest_reply = 17;
  }
  return step;
}

}  // namespace signgate::alpha_industrial

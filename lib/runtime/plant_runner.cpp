#include "runtime/plant_runner.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>

namespace signgate::runtime {

PlantRunner::PlantRunner(boost::asio::io_context& loop, gateway::Plant& plant)
    : loop_(loop), plant_(plant), timer_(loop) {
  plant_.add_listener(*this);
}

void PlantRunner::wake_since(TimePoint since) {
  if (!woken_) boost::asio::post(loop_, [this] { take_turn(); });
  woken_ = std::min(since, woken_.value_or(never));
}

void PlantRunner::take_turn() {
  const TimePoint woken = woken_.value();
  woken_.reset();
  plant_.advance();
  const TimePoint now = Clock::now();
  lag_.note(now - woken, now);
  // Even work that is due at once goes by the timer, so that the ports are looked at before it.
  // Waking early is harmless, and cheaper than setting the timer anew at every event.
  const TimePoint due = std::max(plant_.due(), now);
  if (due >= timer_set_for_) return;
  timer_set_for_ = due;
  timer_.expires_at(due);
  timer_.async_wait([this](const boost::system::error_code& error) {
    if (error) return;
    wake_since(std::min(timer_set_for_, Clock::now()));
    timer_set_for_ = never;
  });
}

void PlantRunner::plant_changed() {
  // The old ports close first: a new bus may want one of them.
  std::erase_if(attachments_, [&](const auto& attachment) {
    return std::ranges::none_of(plant_.lines(), [&](const auto& line) {
      return line->config().name == attachment.first &&
             line->config().fingerprint == attachment.second.fingerprint;
    });
  });
  for (const auto& line : plant_.lines()) {
    if (!attachments_.contains(line->config().name))
      attachments_[line->config().name] = {line->config().fingerprint, connect(*line)};
  }
}

std::unique_ptr<link::Link> PlantRunner::connect(gateway::Line& line) {
  const config::Bus& bus = line.config();
  const auto with_turn = [this, &line](auto event) {
    return [this, &line, event](const auto&... arguments) {
      const TimePoint now = Clock::now();
      (line.*event)(arguments..., now);
      if (line.due() <= now) wake_since(now);
    };
  };
  auto link = std::make_unique<link::Link>(
      loop_, link::Settings{bus.port, bus.tcp, bus.wire, bus.rs485},
      link::Events{with_turn(&gateway::Line::opened), with_turn(&gateway::Line::closed),
                   with_turn(&gateway::Line::received),
                   [this, &bus](const std::string& what) { plant_.log().warn(bus.name, what); }});
  line.attach({.write =
                   [port = link.get()](ByteView bytes, TimePoint now) {
                     port->write(bytes);
                     return Clock::now() - now;
                   },
               .read = [port = link.get()] { return port->read_now(); },
               .reopen = [port = link.get()](const std::string& why) { port->reopen(why); }});
  return link;
}

}  // namespace signgate::runtime

#include "unit/board.hpp"

namespace signgate::test {

Board::Board(const std::string& yaml, const std::string& start) : rig(yaml) {
  rig.stop(false);
  rig.storage.documents.clear();
  set_clock(start);
  rig.start();
  rig.run_until([&] { return rig.retained["sg/status"] == "online" && rig.has_caught_up(); });
}

void Board::set_clock(const std::string& time) {
  rig.wall_offset += read_date_time(time).value() - wall();
}

void Board::run_to(const std::string& time) {
  rig.run_for(read_date_time(time).value() - wall() + 300ms);
}

void Board::sleep_to(const std::string& time) {
  rig.restart(true, read_date_time(time).value() - wall());
  rig.run_for(300ms);
}

void Board::publish(const std::string& topic, const std::string& payload) {
  rig.publish(topic, payload);
  rig.run_for(10ms);
}

std::string Board::operator[](const std::string& variable) {
  const logic::Variable& it = *rig.plant().logic().plant_variable(variable);
  return it.good() ? it.text() : it.placeholder();
}

std::string Board::colors(const std::string& device) {
  std::string letters;
  const auto pages = rig.drop(device).simulator->pages(rig.now);
  for (const text::Line& line : pages.at(0).lines) {
    for (const text::Span& span : line.spans)
      letters.append(span.text.size(),
                     text::color_names.at(static_cast<std::size_t>(span.style.color))[0]);
  }
  return letters;
}

std::string without_messages(const std::string& top) {
  return top + "\n" +
         Rig::one("inview-p44", "protocol: control\nrepaint_every: off", "heartbeat: off");
}

}  // namespace signgate::test

#pragma once

#include "gateway/listener.hpp"

namespace signgate::runtime {

/// Logs every frame, at the debug level.
class FrameLog final : public gateway::Listener {
 public:
  explicit FrameLog(Log& log) : log_(log) {}

  void frame(const bus::FrameEvent& event) override {
    if (!log_.wants(Level::debug)) return;
    log_.debug(event.bus, fmt::format("{} {} {}  {}", event.device, name_of(event.kind),
                                      event.meaning, escaped(event.bytes)));
  }

 private:
  Log& log_;
};

}  // namespace signgate::runtime

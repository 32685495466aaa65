#pragma once

#include <deque>
#include <map>

#include "sim/simulated_plant.hpp"
#include "subcommands.hpp"

namespace signgate::cli {

/// Shows the simulated devices: drawn on a terminal, or as lines of text or JSON.
class SimView {
 public:
  explicit SimView(const SimOptions& options);
  ~SimView();
  SimView(const SimView&) = delete;
  SimView& operator=(const SimView&) = delete;

  void ready();
  void heard(const std::string& bus, ByteView bytes, TimePoint at) const;
  void collect_objections(sim::Wire::Drop& drop);
  void answer(const Result<Json>& answer);
  void refresh(const std::vector<sim::Wire::Drop*>& drops);

 private:
  void report_changes(sim::Wire::Drop& drop, TimePoint now);
  void draw(const std::vector<sim::Wire::Drop*>& drops, TimePoint now);
  void remark(const std::string& line);

  const SimOptions& options_;
  bool drawing_;
  std::map<std::string, std::vector<text::Markup>> reported_;
  std::deque<std::string> remarks_;
  std::string drawn_;
};

}  // namespace signgate::cli

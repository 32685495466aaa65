#include "config/diagnostics.hpp"

#include <tuple>

namespace signgate::config {
namespace {

constexpr std::size_t most_findings = 200;

}  // namespace

void Diagnostics::add(std::vector<Finding>& findings, const Position& at, std::string text) {
  if (at.row > 0) text += fmt::format(" (row {})", at.row);
  Finding finding{at.file ? *at.file : "", at.line, at.column, std::move(text)};
  // A fault in a map that forty devices share is still one fault.
  if (findings.size() < most_findings && !contains(findings, finding))
    findings.push_back(std::move(finding));
}

Words Diagnostics::lines_of(std::vector<Finding> findings) {
  std::ranges::stable_sort(findings, {},
                           [](const Finding& it) { return std::tie(it.file, it.line, it.column); });
  Words lines;
  for (const Finding& finding : findings) {
    lines.push_back(finding.file.empty() ? finding.text
                                         : fmt::format("{}:{}:{}: {}", finding.file, finding.line,
                                                       finding.column, finding.text));
  }
  if (findings.size() == most_findings) lines.emplace_back("(the list stops here)");
  return lines;
}

}  // namespace signgate::config

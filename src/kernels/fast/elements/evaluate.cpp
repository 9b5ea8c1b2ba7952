#include "entries.h"
#include "pieces.h"
#include "read/reader.h"
#include "read/reading.h"
#include "read/writer.h"

namespace nd {
namespace {

// A panel has several rows where it can, so that an input in another order uses its cache lines.
struct Evaluation : Reading {
  explicit Evaluation(PlanReader& plan) : Reading(plan), value(program.read(plan, result.type)) {
    program.finish();
  }

  const OutputView& result = output(0, axes);
  int value;
  int capacity = panelElements(program.inputs.size());
  int widest = int(capacity / std::min<int64_t>(lanes().size, PACK)) / PACK * PACK;
  Stretches columns{reduced(), int(std::min<int64_t>(run().size, widest))};
  Stretches rows{kept(), int(std::min<int64_t>(lanes().size, capacity / columns.most))};
};

struct Evaluator {
  explicit Evaluator(const Evaluation& call)
      : call(call),
        reader(call, call.rows.most * call.columns.most, call.program.blockElements(true)),
        panel{call.offsets, {}, {}} {}

  bool run(int64_t number) {
    const int64_t inRow = call.columns.count();
    panel.offsets = call.offsets;
    panel.rows = call.rows.move(panel.offsets, number / inRow);
    panel.columns = call.columns.move(panel.offsets, number % inRow);
    const int64_t down = call.lanes().strides.back(), right = call.run().strides.back();
    return reader.forEachBlock(panel, [&](int row, int column, Extent extent) {
      const Places places{panel.offsets.back() + row * down + column * right, down, right};
      return writer.writeRows(call.result, places, extent, call.result.type,
                              reader.valueOf(call.value));
    });
  }

  const Evaluation& call;
  Reader reader;
  ResultWriter writer;
  Panel panel;
};

} // namespace

bool evaluate(PlanReader& plan) {
  const Evaluation call(plan);
  return runPieces<Evaluator>(call, call.rows.count() * call.columns.count(), call.threads());
}

} // namespace nd

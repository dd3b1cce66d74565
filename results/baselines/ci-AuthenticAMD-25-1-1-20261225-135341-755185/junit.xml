<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bhat" tests="53" failures="0" errors="0" time="300.018">
  <testsuite name="ci on AMD EPYC" tests="53" failures="0" errors="0" time="300.018" skipped="0" timestamp="2026-12-25T13:53:41" hostname="baseline">
    <testcase classname="ci.one-slot" name="run/one-slot/all/1" time="0.013"/>
    <testcase classname="ci.two-slot" name="run/two-slot/all/1" time="0.018"/>
    <testcase classname="ci.three-slot-split" name="run/three-slot-split/all/1" time="0.017"/>
    <testcase classname="ci.four-slot-acqrel" name="run/four-slot-acqrel/all/1" time="0.011"/>
    <testcase classname="ci.stale-cache" name="run/stale-cache/all/1" time="0.004"/>
    <testcase classname="ci.two-copies" name="run/two-copies/all/1" time="0.276"/>
    <testcase classname="ci.spsc-ring-faulty" name="run/spsc-ring-faulty/all/1" time="0.017"/>
    <testcase classname="ci.mpmc-queue-faulty" name="run/mpmc-queue-faulty/all/1" time="0.121"/>
    <testcase classname="ci.rdcss-faulty" name="run/rdcss-faulty/all/1" time="0.053"/>
    <testcase classname="ci.union-find-faulty" name="run/union-find-faulty/all/1" time="2.079"/>
    <testcase classname="ci.findp-faulty" name="run/findp-faulty/all/1" time="0.006"/>
    <testcase classname="ci.sieve-faulty" name="run/sieve-faulty/all/1" time="0.006"/>
    <testcase classname="ci.one-place-buffer-faulty" name="run/one-place-buffer-faulty/all/1" time="0.006"/>
    <testcase classname="ci.four-slot-acqrel" name="explore/four-slot-acqrel/all/1" time="0.187"/>
    <testcase classname="ci.rdcss-faulty" name="explore/rdcss-faulty/all/1" time="0.047"/>
    <testcase classname="ci.four-slot" name="explore/four-slot/all/1" time="1.092"><system-out>sc, tso, pso, c++: 4 writes, 3 reads. Approximations: conditions</system-out></testcase>
    <testcase classname="ci.triple-buffer" name="explore/triple-buffer/all/1" time="0.786"><system-out>sc, tso, pso: 6 writes, 4 reads. c++: 9 writes, 4 reads</system-out></testcase>
    <testcase classname="ci.seqlock" name="explore/seqlock/all/1" time="1.364"><system-out>sc, tso, pso, c++: 4 writes, 3 reads; 2 writes, 2 readers × 1 read</system-out></testcase>
    <testcase classname="ci.spsc-ring" name="explore/spsc-ring/all/1" time="0.784"><system-out>sc: 3 pushes, 3 pops. tso, pso: 2 pushes, 2 pops; 3 pushes, 3 pops, on a new queue only. c++: 3 pushes, 3 pops</system-out></testcase>
    <testcase classname="ci.mpmc-queue" name="explore/mpmc-queue/all/1" time="0.951"><system-out>sc, tso, pso, c++: 2 pushes, 2 pops; 2 producers × 1 push, 2 pops; 2 pushes, 2 consumers × 1 pop; 3 pushes, 3 pops, on a new queue only</system-out></testcase>
    <testcase classname="ci.findp" name="explore/findp/all/1" time="0.783"><system-out>sc, tso, pso, c++: 2 threads × 1 call. Approximations: conditions</system-out></testcase>
    <testcase classname="ci.one-place-buffer" name="explore/one-place-buffer/all/1" time="0.783"><system-out>sc, tso, pso, c++: 2 threads × 6 calls. Approximations: conditions</system-out></testcase>
    <testcase classname="ci.four-slot" name="run/four-slot/shared-l3/1" time="12.406"/>
    <testcase classname="ci.four-slot-fenced" name="run/four-slot-fenced/shared-l3/1" time="12.400"/>
    <testcase classname="ci.n-slot" name="run/n-slot/shared-l3/1" time="12.397"/>
    <testcase classname="ci.sequence" name="run/sequence/shared-l3/1" time="12.394"/>
    <testcase classname="ci.triple-buffer" name="run/triple-buffer/shared-l3/1" time="12.388"/>
    <testcase classname="ci.seqlock" name="run/seqlock/shared-l3/1" time="12.382"/>
    <testcase classname="ci.multi-reader" name="run/multi-reader/shared-l3/1" time="12.407"/>
    <testcase classname="ci.mutex" name="run/mutex/shared-l3/1" time="12.371"/>
    <testcase classname="ci.spsc-ring" name="run/spsc-ring/shared-l3/1" time="12.365"/>
    <testcase classname="ci.mpmc-queue" name="run/mpmc-queue/shared-l3/1" time="12.555"/>
    <testcase classname="ci.rdcss" name="run/rdcss/shared-l3/1" time="12.338"/>
    <testcase classname="ci.union-find" name="run/union-find/shared-l3/1" time="12.335"/>
    <testcase classname="ci.findp" name="run/findp/shared-l3/1" time="12.330"/>
    <testcase classname="ci.sieve" name="run/sieve/shared-l3/1" time="12.323"/>
    <testcase classname="ci.one-place-buffer" name="run/one-place-buffer/shared-l3/1" time="12.317"/>
    <testcase classname="ci.four-slot" name="run/four-slot/same-cpu/1" time="3.078"/>
    <testcase classname="ci.four-slot-fenced" name="run/four-slot-fenced/same-cpu/1" time="3.077"/>
    <testcase classname="ci.n-slot" name="run/n-slot/same-cpu/1" time="3.076"/>
    <testcase classname="ci.sequence" name="run/sequence/same-cpu/1" time="3.075"/>
    <testcase classname="ci.triple-buffer" name="run/triple-buffer/same-cpu/1" time="3.073"/>
    <testcase classname="ci.seqlock" name="run/seqlock/same-cpu/1" time="3.075"/>
    <testcase classname="ci.multi-reader" name="run/multi-reader/same-cpu/1" time="3.070"/>
    <testcase classname="ci.mutex" name="run/mutex/same-cpu/1" time="3.068"/>
    <testcase classname="ci.spsc-ring" name="run/spsc-ring/same-cpu/1" time="3.066"/>
    <testcase classname="ci.mpmc-queue" name="run/mpmc-queue/same-cpu/1" time="3.064"/>
    <testcase classname="ci.rdcss" name="run/rdcss/same-cpu/1" time="3.319"/>
    <testcase classname="ci.union-find" name="run/union-find/same-cpu/1" time="3.051"/>
    <testcase classname="ci.findp" name="run/findp/same-cpu/1" time="3.050"/>
    <testcase classname="ci.sieve" name="run/sieve/same-cpu/1" time="3.047"/>
    <testcase classname="ci.one-place-buffer" name="run/one-place-buffer/same-cpu/1" time="3.056"/>
    <testcase classname="ci.bench" name="bench/shared-l3" time="57.810"/>
  </testsuite>
</testsuites>

<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bhat" tests="45" failures="0" errors="0" time="300.031">
  <testsuite name="ci on AMD EPYC" tests="45" failures="0" errors="0" time="300.031" skipped="0" timestamp="2026-12-20T06:04:27">
    <testcase classname="ci.one-slot" name="run/one-slot/all/1" time="0.014"/>
    <testcase classname="ci.two-slot" name="run/two-slot/all/1" time="0.016"/>
    <testcase classname="ci.three-slot-split" name="run/three-slot-split/all/1" time="0.026"/>
    <testcase classname="ci.four-slot-acqrel" name="run/four-slot-acqrel/all/1" time="0.020"/>
    <testcase classname="ci.stale-cache" name="run/stale-cache/all/1" time="0.008"/>
    <testcase classname="ci.two-copies" name="run/two-copies/all/1" time="0.269"/>
    <testcase classname="ci.rdcss-faulty" name="run/rdcss-faulty/all/1" time="0.327"/>
    <testcase classname="ci.union-find-faulty" name="run/union-find-faulty/all/1" time="2.073"/>
    <testcase classname="ci.findp-faulty" name="run/findp-faulty/all/1" time="0.018"/>
    <testcase classname="ci.sieve-faulty" name="run/sieve-faulty/all/1" time="0.010"/>
    <testcase classname="ci.one-place-buffer-faulty" name="run/one-place-buffer-faulty/all/1" time="0.010"/>
    <testcase classname="ci.four-slot-acqrel" name="explore/four-slot-acqrel/all/1" time="0.100"/>
    <testcase classname="ci.rdcss-faulty" name="explore/rdcss-faulty/all/1" time="0.031"/>
    <testcase classname="ci.four-slot" name="explore/four-slot/all/1" time="3.845"/>
    <testcase classname="ci.triple-buffer" name="explore/triple-buffer/all/1" time="3.845"/>
    <testcase classname="ci.seqlock" name="explore/seqlock/all/1" time="3.848"/>
    <testcase classname="ci.findp" name="explore/findp/all/1" time="3.845"/>
    <testcase classname="ci.one-place-buffer" name="explore/one-place-buffer/all/1" time="3.839"/>
    <testcase classname="ci.four-slot" name="run/four-slot/other-cache/1" time="15.292"/>
    <testcase classname="ci.four-slot-fenced" name="run/four-slot-fenced/other-cache/1" time="15.287"/>
    <testcase classname="ci.n-slot" name="run/n-slot/other-cache/1" time="15.281"/>
    <testcase classname="ci.sequence" name="run/sequence/other-cache/1" time="15.273"/>
    <testcase classname="ci.triple-buffer" name="run/triple-buffer/other-cache/1" time="15.264"/>
    <testcase classname="ci.seqlock" name="run/seqlock/other-cache/1" time="15.260"/>
    <testcase classname="ci.multi-reader" name="run/multi-reader/other-cache/1" time="15.248"/>
    <testcase classname="ci.mutex" name="run/mutex/other-cache/1" time="15.243"/>
    <testcase classname="ci.rdcss" name="run/rdcss/other-cache/1" time="15.236"/>
    <testcase classname="ci.union-find" name="run/union-find/other-cache/1" time="15.226"/>
    <testcase classname="ci.findp" name="run/findp/other-cache/1" time="15.205"/>
    <testcase classname="ci.sieve" name="run/sieve/other-cache/1" time="15.191"/>
    <testcase classname="ci.one-place-buffer" name="run/one-place-buffer/other-cache/1" time="15.170"/>
    <testcase classname="ci.four-slot" name="run/four-slot/same-cpu/1" time="3.789"/>
    <testcase classname="ci.four-slot-fenced" name="run/four-slot-fenced/same-cpu/1" time="3.789"/>
    <testcase classname="ci.n-slot" name="run/n-slot/same-cpu/1" time="3.786"/>
    <testcase classname="ci.sequence" name="run/sequence/same-cpu/1" time="3.790"/>
    <testcase classname="ci.triple-buffer" name="run/triple-buffer/same-cpu/1" time="3.781"/>
    <testcase classname="ci.seqlock" name="run/seqlock/same-cpu/1" time="3.783"/>
    <testcase classname="ci.multi-reader" name="run/multi-reader/same-cpu/1" time="3.775"/>
    <testcase classname="ci.mutex" name="run/mutex/same-cpu/1" time="3.775"/>
    <testcase classname="ci.rdcss" name="run/rdcss/same-cpu/1" time="3.771"/>
    <testcase classname="ci.union-find" name="run/union-find/same-cpu/1" time="3.769"/>
    <testcase classname="ci.findp" name="run/findp/same-cpu/1" time="3.764"/>
    <testcase classname="ci.sieve" name="run/sieve/same-cpu/1" time="3.764"/>
    <testcase classname="ci.one-place-buffer" name="run/one-place-buffer/same-cpu/1" time="3.768"/>
    <testcase classname="ci.bench" name="bench/other-cache" time="58.247"/>
  </testsuite>
</testsuites>

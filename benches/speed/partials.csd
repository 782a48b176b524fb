; The yardstick for `cargo xtask bench`: 4,096 partials in Csound's own additive oscillator.
; Keys 24 to 39 each sound 256 harmonics in mono, at 48 kHz in blocks of 64, under a moving level.
<CsoundSynthesizer>
<CsInstruments>
sr = 48000
ksmps = 64
nchnls = 1
0dbfs = 1

#define PARTIALS #256#

giWave = ftgen(0, 0, 16384, 10, 1)
giHarmonic = ftgen(0, 0, $PARTIALS, -2, 0)
giLevel = ftgen(0, 0, $PARTIALS, -2, 0)

iIndex = 0
until iIndex == $PARTIALS do
  tablew iIndex + 1, iIndex, giHarmonic
  tablew 0.02 / (iIndex + 1), iIndex, giLevel
  iIndex += 1
od

instr Key
  out adsynt2(line:k(1, p3, 0.2), mtof:i(p4), giWave, giHarmonic, giLevel, $PARTIALS)
endin

instr Cluster
  iKey = 24
  until iKey == 40 do
    schedule "Key", 0, p3, iKey
    iKey += 1
  od
endin
</CsInstruments>
<CsScore>
i "Cluster" 0 $SECONDS
</CsScore>
</CsoundSynthesizer>

# This suits a copy of this folder beside the clone. A git URL serves too: `- git: URL`, with a `revision:`.
packages:
  - local: ../lifegap

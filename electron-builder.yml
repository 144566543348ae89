appId: app.resolvent.workbench
productName: Resolvent
artifactName: ${productName}-${version}-${os}-${arch}.${ext}

directories:
  buildResources: resources/icons
  output: build/installers

files:
  - dist/**
  - '!dist/types'
  - build/*.node
  # All other packages are in the bundles.
  - '!node_modules/!(better-sqlite3|h5wasm){,/**}'
  - '!node_modules/better-sqlite3/{deps,src}'
extraResources:
  - from: dist/LICENCES.md
    to: LICENCES.md

# Both native modules use Node-API, so they load in Electron as they are.
npmRebuild: false
asarUnpack: '**/*.node'
publish: null

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  # Changing a fuse voids the signature without which Apple's processors run nothing.
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: resolvent
    name: Resolvent project
    description: Matrices, experiments and runs
    mimeType: application/x-resolvent
    role: Editor

win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true

# The kernels are built for the machine at hand, so each architecture has a machine and an image.
mac:
  target: dmg
  category: public.app-category.education

linux:
  target: [AppImage, deb]
  category: Science
  executableName: resolvent-workbench
  maintainer: The Resolvent authors
